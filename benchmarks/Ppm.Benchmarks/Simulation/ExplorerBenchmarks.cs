using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks.Simulation;

/// <summary>
/// The time of one history of a program with two forks: in the explorer's search, and as a seeded run.
/// </summary>
[BenchmarkCategory("Simulator")]
public class ExplorerBenchmarks
{
    private const int SearchedHistories = 300_000;
    private const int SeededHistories = 5_000;

    [Benchmark(OperationsPerInvoke = SearchedHistories)]
    [Target(nameof(SeededRun))]
    public void Search()
    {
        for (long done = 0; done < SearchedHistories;)
        {
            var result = FaultExplorer.Explore(Scenario, new() { MaxSoftFaults = 1, MaxSwitches = 1, RandomRuns = 0 });
            Check.That(result.Passed, "an exploration");
            done += result.Histories;
        }
    }

    [Benchmark(OperationsPerInvoke = SeededHistories)]
    public void SeededRun()
    {
        for (int seed = 0; seed < SeededHistories; seed++)
        {
            using var machine = Machine.Simulate(
                new() { Processors = 2, Seed = seed, SoftFaultRate = 0.01, HardFaultRate = 0.01 });
            Check.That(Scenario(machine) == 2, "Fib");
        }
    }

    private static long Scenario(Machine machine) => machine.Run(TransferBenchmarks.FibCall(3));
}
