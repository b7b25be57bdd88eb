using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

internal enum StepKind
{
    /// <summary>Only joins paths.</summary>
    Junction,
    Access,
    Boundary,

    /// <summary>A place where a commit could be put.</summary>
    Gap,
    Branch,

    /// <summary>The end of an iteration of the step's loop.</summary>
    BackEdge,

    /// <summary>A call whose summary has hazards, for this call's arguments to settle.</summary>
    Call,
}

/// <summary>A node of the graph that is left of a method when only its effects on memory are kept.</summary>
internal sealed class Step(StepKind kind, SyntaxNode syntax, Loop? loop)
{
    public StepKind Kind { get; } = kind;

    public SyntaxNode Syntax { get; } = syntax;

    public Loop? Loop { get; } = loop;

    public List<Step> Predecessors { get; } = [];

    public List<Step> Successors { get; } = [];

    public Access? Access { get; set; }

    /// <summary>What every path has written before it.</summary>
    public ImmutableList<Region> Written { get; init; } = [];

    /// <summary>The call that it is an effect of. The summary, not the graph, orders the effects of one call.</summary>
    public Step? Call { get; set; }

    /// <summary>Whether the effect happens in a capsule of a callee's own.</summary>
    public bool IsRemote { get; set; }

    /// <summary>What a racy read gave, or what a branch tested.</summary>
    public Poly? Outcome { get; set; }

    public IReadOnlyList<Hazard> Hazards { get; set; } = [];

    /// <summary>The access, if this method's own capsule makes it.</summary>
    public Access? LocalAccess => IsRemote ? null : Access;

    public void LeadTo(Step next)
    {
        Successors.Add(next);
        next.Predecessors.Add(this);
    }
}
