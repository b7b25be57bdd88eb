using static Ppm.SimulationOptions;

namespace Ppm;

/// <summary>The machine that <see cref="FaultExplorer"/> simulates, and how far it searches.</summary>
public sealed record ExploreOptions
{
    internal const int MostProcessors = 8;
    internal const int MostFaults = 7;

    /// <summary>The paper's P, from 1 to 8. The default is 2.</summary>
    public int Processors { get; init; } = 2;

    /// <summary>The paper's B, as <see cref="SimulationOptions.BlockBytes"/>.</summary>
    public int BlockBytes { get; init; } = 64;

    /// <summary>The paper's M, as <see cref="SimulationOptions.EphemeralBytes"/>; null for 64 blocks.</summary>
    public long? EphemeralBytes { get; init; }

    /// <summary>The run-time checkers. Without them, a bug shows only as a wrong result.</summary>
    public CheckLevel Checks { get; init; } = CheckLevel.Elements;

    /// <summary>The most soft faults in one history of the search, from 0 to 7. The default is 2.</summary>
    public int MaxSoftFaults { get; init; } = 2;

    /// <summary>The most hard faults in one, from 0 to 7. The default is 1. The last processor never dies.</summary>
    public int MaxHardFaults { get; init; } = 1;

    /// <summary>
    /// The most departures in one from the default schedule, which runs a processor until it has to stop: from 0 to
    /// 100, or null for every interleaving. The default is 2.
    /// </summary>
    public int? MaxSwitches { get; init; } = 2;

    /// <summary>The random histories that follow the search, and go past its bounds. The default is 500.</summary>
    public int RandomRuns { get; init; } = 500;

    /// <summary>Decides the random histories, and the garbage in scratch.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The simulated accesses after which it stops looking. The default, 5 million, takes 1 to 3 seconds.
    /// </summary>
    public long MaxSteps { get; init; } = 5_000_000;

    /// <summary>
    /// The time after which it stops looking, or <see cref="Timeout.InfiniteTimeSpan"/>. The default is 5 seconds. Only
    /// this limit can make two explorations differ.
    /// </summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The options that only tests set.</summary>
    internal SimulationOptions Template { get; init; } = new();

    internal SimulationOptions ToSimulation()
    {
        var options = Template with { Processors = Processors, Seed = Seed, BlockBytes = BlockBytes, Checks = Checks };
        return EphemeralBytes is { } bytes ? options with { EphemeralBytes = bytes } : options;
    }

    internal void Validate()
    {
        Require(Processors is >= 1 and <= MostProcessors, nameof(Processors), Processors, "from 1 to 8");
        Require(MaxSoftFaults is >= 0 and <= MostFaults, nameof(MaxSoftFaults), MaxSoftFaults, "from 0 to 7");
        Require(MaxHardFaults is >= 0 and <= MostFaults, nameof(MaxHardFaults), MaxHardFaults, "from 0 to 7");
        Require(MaxSwitches is null or (>= 0 and <= 100), nameof(MaxSwitches), MaxSwitches!, "from 0 to 100, or null");
        Require(RandomRuns >= 0, nameof(RandomRuns), RandomRuns, "at least 0");
        Require(MaxSteps > 0, nameof(MaxSteps), MaxSteps, "above 0");
        Require(
            TimeLimit > TimeSpan.Zero || TimeLimit == Timeout.InfiniteTimeSpan,
            nameof(TimeLimit),
            TimeLimit,
            "above 0, or Timeout.InfiniteTimeSpan");
        ToSimulation().Validate();
    }
}
