namespace Ppm;

/// <summary>
/// What one call of <c>Machine.Run</c> survived and what that cost. Costs are in block transfers, which only the
/// simulator counts. Work and depth are the program's own, and the scheduler's share is <see cref="SchedulerWork"/>.
/// </summary>
public sealed record RunReport
{
    /// <summary>The paper's W: the transfers of every capsule's one complete attempt.</summary>
    public long Work { get; init; }

    /// <summary>The paper's W_f: the same, and the transfers that faults wasted.</summary>
    public long TotalWork { get; init; }

    /// <summary>The paper's D: the most work on any path through the forks and joins.</summary>
    public long Depth { get; init; }

    /// <summary>The paper's D_f: the most total work on any such path.</summary>
    public long TotalDepth { get; init; }

    /// <summary>
    /// The paper's T: the most transfers of any processor, with the scheduler's and its waits for work.
    /// </summary>
    public long Time { get; init; }

    /// <summary>The paper's T_f: the same, with the transfers that faults wasted.</summary>
    public long TotalTime { get; init; }

    /// <summary>The paper's C: the work of the costliest capsule.</summary>
    public long MaxCapsuleWork { get; init; }

    /// <summary>The source line and method at which that capsule starts.</summary>
    public string? CostliestCapsule { get; init; }

    /// <summary>The paper's P_A: the number of live processors, averaged over <see cref="TotalTime"/>.</summary>
    public double AverageActiveProcessors { get; init; }

    /// <summary>The reads within <see cref="Work"/>.</summary>
    public long Reads { get; init; }

    /// <summary>The writes within <see cref="Work"/>, each counted once whatever it costs.</summary>
    public long Writes { get; init; }

    /// <summary>The transfers of forking, stealing, joining and unwinding, with those that faults wasted.</summary>
    public long SchedulerWork { get; init; }

    /// <summary>The capsules of user code that were completed.</summary>
    public long Capsules { get; init; }

    /// <summary>The faults after which a processor restarted.</summary>
    public long SoftFaults { get; init; }

    /// <summary>The processors that died.</summary>
    public long HardFaults { get; init; }

    /// <summary>The branches that an idle processor took from another.</summary>
    public long Steals { get; init; }

    /// <summary>The capsules of dead processors that a live one took over. Only the simulator counts them.</summary>
    public long Adoptions { get; init; }
}
