namespace Ppm.Simulation;

/// <summary>What the checkers know of one capsule that touches the user's data, over all its attempts.</summary>
internal sealed class CapsuleRecord(LogicalThread thread, CapsuleSite site)
{
    public LogicalThread Thread { get; } = thread;

    public CapsuleSite Site { get; } = site;

    /// <summary>The racy stores that its thread had seen when it began, and after its latest access.</summary>
    public Strand? SeenAtStart { get; } = thread.Strand;

    public Strand? Seen { get; set; } = thread.Strand;

    /// <summary>
    /// When it was completed. Until then a restart may repeat any access, so nothing is ordered after.
    /// </summary>
    public long End { get; set; } = long.MaxValue;

    public long StoreTime { get; set; } = long.MaxValue;

    public bool HasEnded => End != long.MaxValue;

    /// <summary>How to run it again; null once the history has forgotten it.</summary>
    public Rerun? Rerun { get; set; }

    /// <summary>The length of the history's log when it was completed.</summary>
    public int Position { get; set; } = int.MaxValue;

    /// <summary>Whether its hidden reads have been looked for.</summary>
    public bool IsProbed { get; set; }

    /// <summary>
    /// Whether another schedule could overlap this capsule with one that has made an access after it.
    /// </summary>
    public bool RacesWith(CapsuleRecord later) =>
        Thread.IsParallelTo(later.Thread) && later.Seen?.Follows(Thread, End) != true;
}

/// <summary>
/// Two of the capsules that have made one kind of access to a location, so chosen that whatever is parallel to any of
/// them all is parallel to one of the two: they lie on the two sides of the outermost fork.
/// </summary>
internal struct Witnesses
{
    private CapsuleRecord? first;
    private CapsuleRecord? second;

    public readonly CapsuleRecord? RacingWith(CapsuleRecord later) =>
        first?.RacesWith(later) == true ? first : second?.RacesWith(later) == true ? second : null;

    public void Add(CapsuleRecord capsule)
    {
        if (first?.Thread.IsParallelTo(capsule.Thread) != true)
        {
            first = capsule;
        }
        else if (second?.Thread.IsParallelTo(capsule.Thread) != true
            || first.Thread.ForkLevelWith(capsule.Thread) < second.Thread.ForkLevelWith(first.Thread))
        {
            second = capsule;
        }
    }
}
