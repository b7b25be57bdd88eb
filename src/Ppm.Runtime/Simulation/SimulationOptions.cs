using Ppm.Memory;
using Ppm.Simulation;

namespace Ppm;

/// <summary>What the simulator's run-time checkers treat as one location.</summary>
public enum CheckLevel
{
    /// <summary>No checks, except for the use of freed memory. A faulty program gives wrong answers.</summary>
    None,

    /// <summary>Conflicts and races are judged by element, as the analyzers judge them.</summary>
    Elements,

    /// <summary>The paper's stricter rule: two accesses to one block of B bytes are to one location.</summary>
    Blocks,
}

/// <summary>The machine of <see cref="Machine.Simulate"/>. Equal options and equal calls give one history.</summary>
public sealed record SimulationOptions
{
    private const int MaxBlockBytes = 1 << 20;

    /// <summary>The paper's P, from 1 to 1,024. The default is 4.</summary>
    public int Processors { get; init; } = 4;

    /// <summary>Decides the interleaving, the faults and the garbage in scratch.</summary>
    public int Seed { get; init; }

    /// <summary>The chance that a block transfer restarts its processor: at least 0, and below 1.</summary>
    public double SoftFaultRate { get; init; }

    /// <summary>The chance that a block transfer kills its processor, from 0 to 1. The last one never dies.</summary>
    public double HardFaultRate { get; init; }

    /// <summary>The paper's B, in bytes: a power of two from 8 to 2^20. The default is 64.</summary>
    public int BlockBytes { get; init; } = 64;

    /// <summary>The paper's M, in bytes: at least one block. The default is 64 blocks.</summary>
    public long EphemeralBytes
    {
        get => GivenEphemeralBytes ?? (64L * BlockBytes);
        init => GivenEphemeralBytes = value;
    }

    /// <summary>What a write costs in transfers, from 1 (the default) to 1,000. It leaves faults as they are.</summary>
    public int WriteCost { get; init; } = 1;

    /// <summary>
    /// The size of the persistent memory, from 1 MiB to 512 GiB. The default is 4 GiB, taken as used.
    /// </summary>
    public long MaxBytes { get; init; } = 4L << 30;

    /// <summary>The run-time checkers. They judge by element unless told otherwise.</summary>
    public CheckLevel Checks { get; init; } = CheckLevel.Elements;

    /// <summary>Whether each run leaves a <c>Machine.LastTimeline</c>.</summary>
    public bool RecordTimeline { get; init; }

    /// <summary>The ring's size. Tests make it tiny, so that it fills and laps.</summary>
    internal int DequeSlots { get; init; } = 64;

    /// <summary>Makes one more observer for each run. Tests check the protocol's invariants with it.</summary>
    internal Func<SimulatedRun, RunObserver>? Observe { get; init; }

    /// <summary>Whether the host's arrays remember the line that made them, which takes a stack trace.</summary>
    internal bool FindsCreationSites { get; init; } = true;

    private long? GivenEphemeralBytes { get; init; }

    internal static void Require(bool holds, string name, object value, string rule)
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, value, $"{name} must be {rule}.");
        }
    }

    internal void Validate()
    {
        Require(Processors is >= 1 and <= Roots.MaxProcessors, nameof(Processors), Processors, "from 1 to 1,024");
        Require(SoftFaultRate is >= 0 and < 1, nameof(SoftFaultRate), SoftFaultRate, "at least 0, and below 1");
        Require(HardFaultRate is >= 0 and <= 1, nameof(HardFaultRate), HardFaultRate, "from 0 to 1");
        Require(
            BlockBytes is >= 8 and <= MaxBlockBytes && int.IsPow2(BlockBytes),
            nameof(BlockBytes),
            BlockBytes,
            "a power of two from 8 to 1,048,576");
        Require(EphemeralBytes >= BlockBytes, nameof(EphemeralBytes), EphemeralBytes, "at least BlockBytes");
        Require(WriteCost is >= 1 and <= 1000, nameof(WriteCost), WriteCost, "from 1 to 1,000");
        Require(MaxBytes is >= 1 << 20 and <= 512L << 30, nameof(MaxBytes), MaxBytes, "from 1 MiB to 512 GiB");
        Require(Enum.IsDefined(Checks), nameof(Checks), Checks, "None, Elements or Blocks");
    }

    internal Geometry ToGeometry()
    {
        int alignment = Math.Max(64, BlockBytes);
        int chunkBytes = Math.Max(32 << 10, 8 * alignment);
        return new(
            BlockBytes,
            EphemeralBytes,
            alignment,
            DequeSlots,
            FirstChunkBytes: 8 << 10,
            chunkBytes,
            MaxStackBytes: Math.Max(64L << 20, 256L * chunkBytes));
    }
}
