using Xunit.Abstractions;

namespace Ppm.Simulation.Tests;

[Collection(nameof(PlantedRuntime))]
public class PlantedFaultTests(ITestOutputHelper output)
{
    public static TheoryData<string> Names => [.. PlantedFault.All.Select(fault => fault.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_explorer_finds_a_planted_fault(string name)
    {
        var (replay, story) = PlantedRuntime.Instance.Call(name, Explore, name);
        output.WriteLine(story);
        Assert.True(replay is not null, story);
        string history = $"{PlantedFault.All.Single(fault => fault.Name == name).Shape}|{replay}";
        Assert.False(PlantedRuntime.Instance.Call(name, Passes, history));
        Assert.True(PlantedRuntime.Instance.Call(null, Passes, history));
    }

    private static (string? Replay, string Story) Explore(string name)
    {
        var fault = PlantedFault.All.Single(fault => fault.Name == name);
        var options = ExhaustiveTests.Options(fault.Processors, slots: 2, fault.Bounds);
        var result = FaultExplorer.Explore(
            Shapes.Scenarios[fault.Shape], options with { MaxSteps = 20_000_000, RandomRuns = 20_000 });
        return (result.Replay, result.ToString());
    }

    private static bool Passes(string history)
    {
        string[] parts = history.Split('|');
        var (options, deviations) = ReplayText.Parse(parts[1]);
        var audited = options with { Observe = run => new ProtocolAudit(run) };
        return Story.Replay(new(Shapes.Scenarios[parts[0]], audited), deviations).Passed;
    }
}
