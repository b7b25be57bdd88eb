namespace Ppm.Analysis.Effects;

/// <summary>A loop of the control-flow graph, or the iterations of a parallel one.</summary>
internal sealed class Loop
{
    public Loop(Loop? parent)
    {
        Parent = parent;
        Depth = (parent?.Depth ?? 0) + 1;
        Counter = new Atom(AtomKind.Unknown, this);
        Counter.Definition = Fact.AtMost(0, Counter);
    }

    public Loop? Parent { get; }

    public int Depth { get; }

    /// <summary>Later and inner loops come after earlier and outer ones.</summary>
    public long Order => Counter.Order;

    /// <summary>The number of iterations before this one.</summary>
    public Atom Counter { get; }

    /// <summary>What holds at the head of every iteration.</summary>
    public List<Fact> Invariants { get; } = [];

    /// <summary>Values that no iteration makes smaller.</summary>
    public List<Poly> Rising { get; } = [];

    /// <summary>Each variable's atom at the head, and its value for the next iteration.</summary>
    public List<(Atom Current, Poly Next)> Transition { get; } = [];

    /// <summary>What is known when an iteration ends.</summary>
    public PathCondition? EndPath { get; set; }

    /// <summary>What the earlier iterations have certainly written.</summary>
    public List<Region> Progress { get; } = [];

    public static Loop? Inner(Loop? first, Loop? second) =>
        (first?.Order ?? 0) >= (second?.Order ?? 0) ? first : second;

    /// <summary>A value of the variables at the head, as it is before the first iteration.</summary>
    public Poly OnEntry(Poly value) => value.Substitute(atom =>
        atom == Counter ? 0 : Transition.Exists(pair => pair.Current == atom) ? atom.Alternatives![0].Value
            : (Poly?)null);

    public bool Contains(Loop? inner)
    {
        while (inner is not null && inner.Depth > Depth)
        {
            inner = inner.Parent;
        }

        return inner == this;
    }
}
