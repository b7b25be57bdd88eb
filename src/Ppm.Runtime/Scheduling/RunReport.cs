namespace Ppm;

/// <summary>What a run survived and what that cost. Costs are in block transfers, which only the simulator counts.</summary>
public sealed record RunReport
{
    /// <summary>The paper's W: the transfers of every capsule's one complete attempt.</summary>
    public long Work { get; init; }

    /// <summary>The paper's W_f: the same, and the transfers that faults wasted.</summary>
    public long TotalWork { get; init; }

    /// <summary>The paper's D: the most work on any path through the forks and joins.</summary>
    public long Depth { get; init; }

    /// <summary>The paper's C: the work of the costliest capsule.</summary>
    public long MaxCapsuleWork { get; init; }

    /// <summary>The capsules of user code that were completed.</summary>
    public long Capsules { get; init; }

    /// <summary>The faults after which a processor restarted.</summary>
    public long SoftFaults { get; init; }

    /// <summary>The processors that died.</summary>
    public long HardFaults { get; init; }

    /// <summary>The branches that an idle processor took from another.</summary>
    public long Steals { get; init; }
}
