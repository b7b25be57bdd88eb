using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

internal enum AccessKind
{
    Read,
    Write,
    RacyRead,
    RacyWrite,
    Cam,

    /// <summary>A CAS whose result is read.</summary>
    Cas,
}

/// <summary>
/// An access to one element of persistent memory. A range is an element whose index is partly unknown.
/// </summary>
/// <param name="Bounds">What is known of the index, beside the path.</param>
/// <param name="Name">The data, as the source calls it.</param>
internal sealed record Access(AccessKind Kind, Poly Memory, Poly Index, Fact Bounds, string Name)
{
    /// <summary>Where it stands in the source, if that is at hand; in a callee, it may be.</summary>
    public Location? Origin { get; init; }

    public PathCondition? Path { get; init; }

    /// <summary>Part of an Interlocked update, which is no race, though it is a conflict.</summary>
    public bool IsAtomic { get; init; }

    /// <summary>In a summary: a read that the method itself wrote first.</summary>
    public bool IsCovered { get; init; }

    /// <summary>The part of the element, if only a field of it is read.</summary>
    public string Field { get; init; } = "";

    public List<Atom> Roots => Effects.Roots.Of(Memory);

    public Poly? Expected { get; init; }

    public Poly? Stored { get; init; }

    public bool Reads => Kind is not (AccessKind.Write or AccessKind.RacyWrite);

    public bool Writes => Kind is not (AccessKind.Read or AccessKind.RacyRead);

    public bool IsRacy => Kind is not (AccessKind.Read or AccessKind.Write);

    public bool IsCam => Kind is AccessKind.Cam or AccessKind.Cas;

    public IEnumerable<Fact> Facts => PathCondition.Facts(Path).Prepend(Bounds);

    /// <summary>The same access, with what matters of its path among its bounds.</summary>
    public Access Flattened() => Path is null ? this : this with
    {
        Bounds = Fact.All(Relevance.Select(Index.Atoms.Concat(Memory.Atoms), Facts, withDefinitions: false)),
        Path = null,
    };

    /// <summary>
    /// For a summary. The runtime keeps an access within the argument, even where the path does not show it.
    /// </summary>
    public Access Exported(Atom root)
    {
        var access = On(root).Flattened();
        var facts = new List<Fact>();
        if (root is { Kind: AtomKind.Input, Extent: { IsMatrix: false } extent })
        {
            Fact.InRange(Index - extent.Start, 0, extent.Length).SplitInto(facts);
        }

        access.Bounds.SplitInto(facts);
        var comparisons = new HashSet<(FactKind, Poly)>();
        return access with
        {
            Bounds = Fact.All(facts.Where(fact => !fact.IsComparison || comparisons.Add((fact.Kind, fact.Poly)))),
        };
    }

    /// <summary>The same access, in the case that it goes to <paramref name="root"/>.</summary>
    public Access On(Atom root)
    {
        if (Memory.AsAtom == root)
        {
            return this;
        }

        // All older allocations share one atom, and held arrays are named by their holder, so neither is an equation.
        bool isExact = root.Kind == AtomKind.Input || (Effects.Roots.IsFresh(root) && root != root.Older)
            || (root.Kind == AtomKind.Held && Memory.AsAtom?.Alternatives is { } choices
                && choices.TrueForAll(
                    choice => choice.Value.AsAtom == root || !Effects.Roots.Of(choice.Value).Contains(root))
                && root.Scope is null);
        return this with { Memory = root, Bounds = isExact ? Fact.All(Fact.Equal(Memory, root), Bounds) : Bounds };
    }
}
