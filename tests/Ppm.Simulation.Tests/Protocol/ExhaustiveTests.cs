using Xunit.Abstractions;

namespace Ppm.Simulation.Tests;

/// <summary>The production scheduler, join and allocator, under the audit, in every history within bounds.</summary>
public class ExhaustiveTests(ITestOutputHelper output)
{
    private static int? Any => null;

    // The program, the processors, the ring's slots, and the most soft faults, hard faults and switches.
    public static TheoryData<string, int, int, int, int, int?> Bounds => Tier.IsDeep
        ? new()
        {
            { "1 fork", 2, 2, 4, 1, Any },
            { "2 forks in a row", 2, 2, 2, 1, Any },
            { "2 forks, left", 2, 2, 2, 1, Any },
            { "2 forks, right", 2, 2, 2, 1, Any },
            { "3 forks in a row", 2, 2, 1, 1, Any },
            { "3 forks, balanced", 2, 4, 1, 1, Any },
            { "3 forks, left", 2, 2, 1, 1, Any },
            { "allocate and free", 2, 2, 1, 1, Any },
            { "large scratch", 2, 2, 1, 1, Any },
            { "caught exceptions", 2, 2, 1, 1, Any },
            { "suspend and resume", 2, 4, 1, 1, 3 },
            { "1 fork", 3, 2, 0, 2, Any },
            { "3 forks in a row", 3, 2, 0, 2, 3 },
            { "3 forks, left", 3, 4, 0, 2, 3 },
            { "3 forks, balanced", 3, 4, 0, 2, 2 },
            { "3 forks, balanced", 3, 4, 1, 2, 1 },
        }
        : new()
        {
            { "1 fork", 2, 2, 1, 1, Any },
            { "2 forks in a row", 2, 2, 1, 1, Any },
            { "2 forks, left", 2, 2, 1, 1, Any },
            { "3 forks, balanced", 2, 4, 0, 1, Any },
            { "allocate and free", 2, 2, 1, 1, Any },
            { "3 forks, balanced", 3, 4, 0, 2, 1 },
        };

    [Theory]
    [MemberData(nameof(Bounds))]
    public void Every_history_gives_the_plain_result(
        string shape, int processors, int slots, int soft, int hard, int? switches)
    {
        var result = FaultExplorer.Explore(
            Shapes.Scenarios[shape], Options(processors, slots, new(soft, hard, switches ?? Tally.Unbounded)));
        output.WriteLine($"{result.States:N0} states, {result.Histories:N0} histories");
        Assert.True(result is { Passed: true, IsExhaustive: true }, result.ToString());
    }

    internal static ExploreOptions Options(int processors, int slots, Tally bounds) => new()
    {
        Processors = processors,
        MaxSoftFaults = bounds.SoftFaults,
        MaxHardFaults = bounds.HardFaults,
        MaxSwitches = bounds.Switches == Tally.Unbounded ? null : bounds.Switches,
        MaxSteps = long.MaxValue,
        TimeLimit = Timeout.InfiniteTimeSpan,
        RandomRuns = Tier.IsDeep ? 5000 : 100,
        Template = ProtocolAudit.Options(slots),
    };
}
