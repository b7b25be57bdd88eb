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
            { "1 fork", 2, 2, 3, 1, Any },
        }
        : new()
        {
            { "1 fork", 2, 2, 2, 1, Any },
        };

    [Theory]
    [MemberData(nameof(Bounds))]
    public void Every_history_gives_the_plain_result(string shape, int processors, int slots, int soft, int hard, int? switches)
    {
        var result = FaultExplorer.Explore(Shapes.Scenarios[shape], Options(processors, slots, new(soft, hard, switches ?? Tally.Unbounded)));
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
