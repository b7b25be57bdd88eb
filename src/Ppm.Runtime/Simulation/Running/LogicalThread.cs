namespace Ppm.Simulation;

/// <summary>A cost without the transfers that faults wasted, and with them.</summary>
internal readonly record struct Cost(long Faultless, long Total)
{
    public static Cost operator +(Cost left, Cost right) => new(left.Faultless + right.Faultless, left.Total + right.Total);

    public static Cost Max(Cost left, Cost right) =>
        new(Math.Max(left.Faultless, right.Faultless), Math.Max(left.Total, right.Total));
}

/// <summary>The root of a computation or a branch of a fork, whichever processors run it.</summary>
internal sealed class LogicalThread
{
    // An ancestor that lets a search climb in logarithmic time, as in a skew-binary list.
    private readonly LogicalThread jump;

    public LogicalThread(ulong identity) => (Identity, jump) = (identity, this);

    public LogicalThread(LogicalThread parent, int side)
    {
        (Parent, Level, Identity) = (parent, parent.Level + 1, Dice.Mix(parent.Identity, side));
        (Depth, ReadyAt) = (parent.Depth, parent.ReadyAt);
        var hop = parent.jump;
        jump = parent.Level - hop.Level == hop.Level - hop.jump.Level ? hop.jump : parent;
    }

    public LogicalThread? Parent { get; }

    /// <summary>The number of forks that it is inside.</summary>
    public int Level { get; }

    /// <summary>A hash of its place in the computation, which each of its capsules advances.</summary>
    public ulong Identity { get; set; }

    /// <summary>The most work on any path to its current capsule.</summary>
    public Cost Depth { get; set; }

    /// <summary>The time at which its current capsule was installed.</summary>
    public Cost ReadyAt { get; set; }

    public bool HasStarted { get; set; }

    public bool HasEnded { get; set; }

    /// <summary>Once it is joined, an ancestor that has gone on after it.</summary>
    public LogicalThread? Heir { get; set; }

    /// <summary>Its live scratch, innermost last.</summary>
    public List<Allocation>? Scratch { get; set; }

    /// <summary>What its last capsule has asked to free, until that is settled.</summary>
    public Allocation[]? Frees { get; set; }

    public CapsuleSite? LastSite { get; set; }

    /// <summary>The checkers' record of what it is ordered after.</summary>
    public Strand? Strand { get; set; }

    /// <summary>Whether forks and joins order what this thread has done so far before what a running one does.</summary>
    public bool Precedes(LogicalThread running)
    {
        var heir = this;
        while (heir.Heir is not null)
        {
            heir = heir.Heir;
        }

        Heir = heir == this ? null : heir;
        return running.AncestorAt(heir.Level) == heir;
    }

    /// <summary>The level of the innermost thread that both are inside, or are.</summary>
    public int CommonLevel(LogicalThread other)
    {
        var (one, two) = (AncestorAt(other.Level), other.AncestorAt(Level));
        while (one != two)
        {
            (one, two) = one.jump == two.jump ? (one.Parent!, two.Parent!) : (one.jump, two.jump);
        }

        return one.Level;
    }

    private LogicalThread AncestorAt(int level)
    {
        var thread = this;
        while (thread.Level > level)
        {
            thread = thread.jump.Level >= level ? thread.jump : thread.Parent!;
        }

        return thread;
    }
}
