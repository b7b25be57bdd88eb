namespace Ppm.Analysis.Effects;

/// <summary>
/// A binary tree laid out in an array, with the children of node n at 2n and 2n + 1. Some node of n's subtree has the
/// index <c>origin + n * level + sibling</c>, where level is a power of two. Nodes are numbered from one.
/// </summary>
internal static class HeapOrder
{
    private const int Generations = 3;

    public static (Poly Index, Fact Bounds) Subtree(Poly origin, Poly node)
    {
        Poly level = new Atom(AtomKind.TreeLevel, null), sibling = new Atom(AtomKind.TreeSibling, null);
        return (origin + (node * level) + sibling, Fact.InRange(sibling, 0, level));
    }

    /// <summary>A condition under which the index, or its whole subtree, lies in the subtree of the node.</summary>
    public static Fact Contains(Poly origin, Poly node, Poly index) =>
        Parse(index) is not var (ownOrigin, top) ? IsNearBelow(index - origin, node)
        : ownOrigin.Equals(origin) ? IsNearBelow(top, node)
        : Fact.False;

    /// <summary>What must hold for two indices to be equal.</summary>
    public static Fact Meet(Poly first, Poly second)
    {
        var (one, other) = (Parse(first), Parse(second));
        if ((one ?? other) is not var (origin, _) || (one is not null && other?.Origin.Equals(origin) == false))
        {
            return Fact.Equal(first, second);
        }

        Poly left = one?.Node ?? (first - origin), right = other?.Node ?? (second - origin);
        return Fact.All(
            Fact.Less(0, left),
            Fact.Less(0, right),
            Fact.Any(one is null
                ? Fact.False
                : MayBeBelow(right, left), other is null ? Fact.False : MayBeBelow(left, right)));
    }

    private static (Poly Origin, Poly Node)? Parse(Poly index) =>
        index.Atoms.FirstOrDefault(atom => atom.Kind == AtomKind.TreeLevel) is { } level
        && index.Atoms.FirstOrDefault(atom => atom.Kind == AtomKind.TreeSibling) is { } sibling
        && index.DividedBy(level) is var (node, rest)
            ? (rest - sibling, node)
            : null;

    private static Fact IsNearBelow(Poly node, Poly ancestor) =>
        Fact.Any(Enumerable.Range(0, Generations)
            .Select(down => Fact.InRange(node, ancestor * (1L << down), (ancestor + 1) * (1L << down))));

    private static Fact MayBeBelow(Poly node, Poly ancestor) =>
        Fact.Any(IsNearBelow(node, ancestor), Fact.AtMost(ancestor * (1L << Generations), node));
}
