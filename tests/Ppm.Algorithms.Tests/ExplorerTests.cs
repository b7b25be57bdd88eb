using Xunit.Abstractions;

namespace Ppm.Tests;

/// <summary>Each algorithm under the explorer, at about the smallest size that takes its parallel path.</summary>
public class ExplorerTests(ITestOutputHelper log)
{
    public static TheoryData<string> Names => [.. Job.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fault_at_every_point_changes_nothing(string name)
    {
        var options = new ExploreOptions { Processors = 1, MaxSoftFaults = 1, RandomRuns = 0, MaxSteps = 50_000_000 };
        Assert.True(Explore(name, options).IsExhaustive);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Two_processors_pass_under_soft_and_hard_faults(string name) =>
        Explore(name, new ExploreOptions { MaxSteps = Trial.IsDeep ? 15_000_000 : 400_000 });

    private ExplorationResult Explore(string name, ExploreOptions options)
    {
        var (n, blockBytes, ephemeralBytes) = name switch
        {
            "SampleSort" => (257, 128, 2048),
            "Transpose" => (3 * 3, 8, 64),
            "Multiply" => (5 * 5, 8, 64),
            "Ram" => (3, 8, 16),
            "ExternalMemory" or "IdealCache" => (6, 8, 16),
            _ => (20, 8, 64),
        };

        var result = FaultExplorer.Explore(
            machine =>
            {
                var job = Job.Create(name, machine, n);
                job.Reset();
                job.Run();
                Assert.True(job.Output.ToArray().SequenceEqual(job.Expected()), "The result is wrong.");
                Assert.InRange(machine.LastRun.Capsules, 4, long.MaxValue);
                return job.Output;
            },
            options with
            {
                BlockBytes =
                blockBytes,
                EphemeralBytes = ephemeralBytes,
                TimeLimit = Timeout.InfiniteTimeSpan
            });

        log.WriteLine(result.Coverage);
        Assert.True(result.Passed, result.ToString());
        return result;
    }
}
