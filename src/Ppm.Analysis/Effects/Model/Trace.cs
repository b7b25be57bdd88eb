using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>What the symbolic evaluation of one method leaves for the checks.</summary>
internal sealed class Trace
{
    /// <summary>In the order of evaluation.</summary>
    public List<Step> Steps { get; } = [];

    public List<ForkSite> Forks { get; } = [];

    /// <summary>Faults that need no further check, at the syntax of this method that leads to them.</summary>
    public List<(Note Note, SyntaxNode Site)> Notes { get; } = [];

    /// <summary>
    /// If it calls itself on the children of a node in heap order: that node's input, and the root's number.
    /// </summary>
    public (Atom Node, int Root)? Tree { get; set; }

    /// <summary>Null if the method never returns.</summary>
    public Step? Exit { get; set; }

    public PathCondition? ExitPath { get; set; }

    public ImmutableList<Region> ExitWritten { get; set; } = [];

    public Dictionary<Slot, Value> Outputs { get; } = [];

    /// <summary>The arguments whose objects it changes.</summary>
    public HashSet<Slot> Changed { get; } = [];
}

/// <summary>The accesses of the two branches of a join. A parallel loop's iterations are both branches.</summary>
/// <param name="From">The index of an iteration, or the start of a chunk.</param>
/// <param name="To">Where the next iteration or chunk starts.</param>
internal sealed record ForkSite(
    List<Step> Left, List<Step> Right, Loop? Iterations = null, Poly? From = null, Poly? To = null);

/// <summary>A fault of ordinary code that becomes one only when a capsule runs it.</summary>
internal sealed record Note(Rule Rule, string Subject, string Detail, Location? Origin);

/// <summary>A parameter by its ordinal, the receiver, or the result.</summary>
internal readonly record struct Slot(int Ordinal)
{
    public static Slot This => new(-1);

    public static Slot Result => new(-2);
}
