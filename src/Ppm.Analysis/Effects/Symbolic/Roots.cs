namespace Ppm.Analysis.Effects;

/// <summary>Finds the arrays that an identity may stand for. Ephemeral memory has none.</summary>
internal static class Roots
{
    private const int MaxNesting = 4;

    public static List<Atom> Of(Poly identity) => Of(identity, MaxNesting);

    /// <summary>Whether the caller decides which memory it is.</summary>
    public static bool IsCallers(Atom root) =>
        root.Holder is { } holder ? IsCallers(holder) : root.Kind == AtomKind.Input;

    public static bool IsFresh(Atom root) => root.Kind == AtomKind.Fresh;

    /// <summary>States that the roots differ from each other, which parameters are taken to do.</summary>
    public static Fact Distinct(IEnumerable<Atom> roots) =>
        Fact.All(roots.Distinct().Where(root => root != Atom.Anywhere).Select((root, i) => Fact.Equal(root, i + 1)));

    private static List<Atom> Of(Poly identity, int nesting)
    {
        var roots = new List<Atom>();
        var seen = new HashSet<(Atom, Loop?)>();
        var pending = new Stack<(Atom? Atom, Loop? Crossed)>([(identity.AsAtom, null)]);
        while (pending.Count > 0)
        {
            if (pending.Pop() is not ({ } atom, var crossed) || !seen.Add((atom, crossed)))
            {
                continue;
            }

            if (atom.Alternatives is { } alternatives)
            {
                foreach (var (value, carried) in alternatives)
                {
                    pending.Push(
                        (value.AsAtom, carried && crossed?.Contains(atom.Scope) != true ? atom.Scope : crossed));
                }
            }
            else if (atom.Holder is { } holder)
            {
                roots.AddRange(
                    nesting == 0 ? [Atom.Anywhere] : Of(holder, nesting - 1).Select(root => root.Held(atom.Part)));
            }
            else if (atom.Kind != AtomKind.Unknown)
            {
                roots.Add(IsFresh(atom) && crossed is not null && atom.VariesIn(crossed) ? atom.Older : atom);
            }
        }

        return roots.Count > 1 ? [.. roots.Distinct().OrderBy(root => root.Order)] : roots;
    }
}
