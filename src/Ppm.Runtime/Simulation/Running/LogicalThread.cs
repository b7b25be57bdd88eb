using System.Collections.Immutable;

namespace Ppm.Simulation;

/// <summary>A cost without the transfers that faults wasted, and with them.</summary>
internal readonly record struct Cost(long Faultless, long Total)
{
    public static Cost operator +(Cost left, Cost right) =>
        new(left.Faultless + right.Faultless, left.Total + right.Total);

    public static Cost Max(Cost left, Cost right) =>
        new(Math.Max(left.Faultless, right.Faultless), Math.Max(left.Total, right.Total));
}

/// <summary>The root of a computation or a branch of a fork, whichever processors run it.</summary>
internal sealed class LogicalThread
{
    // An ancestor that lets a search climb in logarithmic time, as in a skew-binary list.
    private readonly LogicalThread jump;

    // The same for the two branches of a fork, and for no others.
    private readonly ulong fork;

    // One capsule's accesses ask the same question many times.
    private (LogicalThread? Other, int Level) lastAnswer;

    public LogicalThread(ulong identity) => (Identity, jump) = (identity, this);

    public LogicalThread(LogicalThread parent, int side)
    {
        (Parent, Level, Identity) = (parent, parent.Level + 1, Dice.Mix(parent.Identity, side));
        (Depth, ReadyAt) = (parent.Depth, parent.ReadyAt);
        (fork, Region, Strand) = (parent.Identity, Level == 1 ? parent.Identity : parent.Region, parent.Strand);
        var hop = parent.jump;
        jump = parent.Level - hop.Level == hop.Level - hop.jump.Level ? hop.jump : parent;
    }

    public LogicalThread? Parent { get; }

    /// <summary>The number of forks that it is inside.</summary>
    public int Level { get; }

    /// <summary>Identifies the outermost fork that it is inside.</summary>
    public ulong Region { get; }

    /// <summary>A hash of its place in the computation, which each of its capsules advances.</summary>
    public ulong Identity { get; set; }

    /// <summary>The most work on any path to its current capsule.</summary>
    public Cost Depth { get; set; }

    /// <summary>The time at which its current capsule was installed.</summary>
    public Cost ReadyAt { get; set; }

    public bool HasStarted { get; set; }

    public bool HasEnded { get; set; }

    /// <summary>Its live scratch, innermost on top.</summary>
    public ImmutableStack<Allocation> Scratch { get; set; } = [];

    /// <summary>What its last capsule has asked to free, until that is settled.</summary>
    public Allocation[]? Frees { get; set; }

    public CapsuleSite? LastSite { get; set; }

    /// <summary>The racy stores that it has seen.</summary>
    public Strand? Strand { get; set; }

    /// <summary>The checkers' record of its current capsule.</summary>
    public CapsuleRecord? Capsule { get; set; }

    /// <summary>Whether the two lie on opposite sides of a fork.</summary>
    public bool IsParallelTo(LogicalThread other) => ForkLevelWith(other) > 0;

    /// <summary>The level of the branches of the fork that parts the two; 0 if they are not parallel.</summary>
    public int ForkLevelWith(LogicalThread other)
    {
        if (other == this || other.Region != Region)
        {
            return 0;
        }

        if (lastAnswer.Other != other)
        {
            var (one, two) = (AncestorAt(other.Level), other.AncestorAt(Level));
            while (one.Parent != two.Parent)
            {
                (one, two) = one.jump == two.jump ? (one.Parent!, two.Parent!) : (one.jump, two.jump);
            }

            lastAnswer = (other, one != two && one.fork == two.fork ? one.Level : 0);
        }

        return lastAnswer.Level;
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

/// <summary>What a thread was at one time, but for its costs and what the checkers know of it.</summary>
internal readonly struct ThreadState(LogicalThread thread)
{
    private readonly (ulong, bool, bool, ImmutableStack<Allocation>, Allocation[]?) state =
        (thread.Identity, thread.HasStarted, thread.HasEnded, thread.Scratch, thread.Frees);

    public void Restore() =>
        (thread.Identity, thread.HasStarted, thread.HasEnded, thread.Scratch, thread.Frees) = state;
}
