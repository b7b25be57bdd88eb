using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks.Simulation;

/// <summary>The time of one simulated transfer, the scheduler's included, on 4 processors with soft faults.</summary>
[BenchmarkCategory("Simulator")]
public partial class TransferBenchmarks
{
    private const int Transfers = 2_000_000;

    private static readonly long[] Keys = [.. Enumerable.Range(0, 4096).Select(index => index * 2_654_435_761L % 4096)];

    [Benchmark(OperationsPerInvoke = Transfers)]
    [Target(nameof(ForksUnchecked))]
    public void Forks() => Repeat(CheckLevel.Elements, RunForks);

    [Benchmark(OperationsPerInvoke = Transfers)]
    public void ForksUnchecked() => Repeat(CheckLevel.None, RunForks);

    [Benchmark(OperationsPerInvoke = Transfers)]
    [Target(nameof(SortUnchecked))]
    public void Sort() => Repeat(CheckLevel.Elements, RunSort);

    [Benchmark(OperationsPerInvoke = Transfers)]
    public void SortUnchecked() => Repeat(CheckLevel.None, RunSort);

    [Persistent]
    internal static long Fib(int n)
    {
        if (n < 2)
        {
            return n;
        }

        var (a, b) = Fork.Join(() => Fib(n - 1), () => Fib(n - 2));
        return a + b;
    }

    private static bool RunForks(Machine machine) => machine.Run(FibCall(14)) == 377;

    private static bool RunSort(Machine machine)
    {
        var sorted = machine.CreateArray<long>(Keys.Length);
        machine.Run(Ppm.Algorithms.MergeSortCall(machine.CreateArray<long>(Keys), sorted));
        return sorted.Index().All(key => key.Item == key.Index);
    }

    private static void Repeat(CheckLevel checks, Func<Machine, bool> program)
    {
        for (var (seed, done) = (0, 0L); done < Transfers; seed++)
        {
            using var machine = Machine.Simulate(new() { Seed = seed, SoftFaultRate = 0.002, Checks = checks });
            Check.That(program(machine), "a simulated run");
            done += machine.LastRun.TotalWork + machine.LastRun.SchedulerWork;
        }
    }
}
