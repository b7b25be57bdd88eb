using Ppm.Memory;

namespace Ppm;

/// <summary>
/// The options of <see cref="Machine.Open"/>. Each may differ from one opening of a file to the next.
/// </summary>
public sealed record MachineOptions
{
    internal const long DefaultMaxBytes = 256L << 30;

    /// <summary>
    /// The threads that this machine runs a call on, from 1 to 1,024. By default there is one per core.
    /// </summary>
    public int Processors { get; init; } = Math.Min(Environment.ProcessorCount, Roots.MaxProcessors);

    /// <summary>
    /// The length that the file may grow to: 256 GiB by default, and at most 1 TiB. Under
    /// <see cref="Durability.Power"/> half of it is kept for a snapshot.
    /// </summary>
    public long MaxBytes { get; init; } = DefaultMaxBytes;

    /// <summary>What the file survives; <see cref="Durability.Power"/> by default.</summary>
    public Durability Durability { get; init; }

    /// <summary>
    /// The least time between the snapshots of a run; 5 seconds by default. Costly ones are taken less often.
    /// </summary>
    public TimeSpan SnapshotInterval { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Is told what this machine has done of a run, ten times a second and when the run stops. It may read arrays
    /// and cancel the run, but cannot call the machine's methods.
    /// </summary>
    public IProgress<RunReport>? Progress { get; init; }

    internal void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Processors);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Processors, Roots.MaxProcessors);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MaxBytes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)Durability, (uint)Durability.Process, nameof(Durability));
        ArgumentOutOfRangeException.ThrowIfLessThan(SnapshotInterval, TimeSpan.Zero);
    }
}
