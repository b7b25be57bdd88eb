namespace Ppm.Simulation;

internal enum Act
{
    /// <summary>Of the processor whose turn it is.</summary>
    SoftFault,
    HardFault,

    /// <summary>Gives the turn to a processor that the default schedule would not.</summary>
    Switch,
}

/// <summary>A departure from the default schedule. A list of them is a whole history.</summary>
/// <param name="Step">The number of moves before it, in all runs of the scenario.</param>
/// <param name="Act">What happens.</param>
/// <param name="Processor">Whom a switch is to.</param>
/// <param name="Victim">Whom that one steals from, if it is idle.</param>
internal readonly record struct Deviation(long Step, Act Act, int Processor = 0, int Victim = 0)
{
    /// <summary>A hash of its place in the computation, which stays when earlier deviations are dropped.</summary>
    public ulong Place { get; init; }
}

/// <summary>Numbers of deviations by kind: those that a history has, or the most that it may have.</summary>
internal readonly record struct Tally(int SoftFaults, int HardFaults, int Switches)
{
    public const int Unbounded = int.MaxValue;

    public int Total => SoftFaults + HardFaults + Switches;

    public static Tally Of(IEnumerable<Deviation> deviations) =>
        deviations.Aggregate(default(Tally), (tally, deviation) => tally.Add(deviation.Act));

    public Tally Add(Act act, int count = 1) => act switch
    {
        Act.SoftFault => this with { SoftFaults = SoftFaults + count },
        Act.HardFault => this with { HardFaults = HardFaults + count },
        _ => this with { Switches = Switches + count },
    };

    /// <summary>Growing bounds that end with these.</summary>
    public IEnumerable<Tally> Levels()
    {
        var (soft, hard, most) = this;
        (int Faults, int Switches)[] caps = [(0, 1), (1, 0), (1, 1), (1, 2), (2, 2), (2, 3), (Unbounded, Unbounded)];
        return caps
            .Select(cap =>
                new Tally(Math.Min(cap.Faults, soft), Math.Min(cap.Faults, hard), Math.Min(cap.Switches, most)))
            .Distinct();
    }

    public override string ToString() =>
        $"{Count(SoftFaults, "soft fault", "s")}, {Count(HardFaults, "hard fault", "s")} and "
        + (Switches == Unbounded ? "any number of switches" : Count(Switches, "switch", "es"));

    private static string Count(int count, string noun, string plural) => $"{count} {noun}{(count == 1 ? "" : plural)}";
}
