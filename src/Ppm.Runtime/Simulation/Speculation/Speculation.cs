namespace Ppm.Simulation;

/// <summary>The capsule that a <see cref="Recorder"/> is to run, and what it is to be told.</summary>
/// <param name="Processor">The processor whose restart pointer names the capsule.</param>
/// <param name="Site">Its place in the user's code; null for one of the scheduler's.</param>
/// <param name="Identity">The same for all attempts of this capsule under every schedule, and for no other.</param>
/// <param name="Victim">Whom to steal from.</param>
/// <param name="AfterFault">Whether the capsule may have been begun before.</param>
internal readonly record struct Speculation(
    SimulatedProcessor Processor, CapsuleSite? Site, ulong Identity, int Victim, bool AfterFault)
{
    /// <summary>
    /// Answers for its first reads, in place of what the memory holds. See <see cref="Trace.Answers"/>.
    /// </summary>
    public byte[]? Answers { get; init; }

    /// <summary>Set for a checker's question, whose trace is never applied.</summary>
    public Probe? Probe { get; init; }
}

/// <summary>A run of a completed capsule that only a checker sees.</summary>
/// <param name="MaxAccesses">Past this many, the capsule has clearly taken another course.</param>
/// <param name="Arrays">The arrays that it used, which may have been freed since.</param>
internal sealed record Probe(int MaxAccesses, Allocation[] Arrays)
{
    /// <summary>Whether each Cas is to report the opposite of what happened.</summary>
    public bool InvertsCas { get; init; }

    /// <summary>Whether racy reads see the memory as it is now, and not their first answers.</summary>
    public bool RereadsRacy { get; init; }

    /// <summary>Picks the access whose source line is wanted: the first for which it holds.</summary>
    public Func<Op, long, long, bool>? Seeks { get; init; }
}
