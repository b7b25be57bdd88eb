namespace Ppm.Analysis.Effects;

/// <summary>
/// One access that stands for many on the same array. It starts as a set of guesses at their bounds, such as
/// <c>lo &lt;= i &lt; hi</c>, and loses each that an access breaks, so that a recursion comes to a fixed point.
/// </summary>
internal sealed class Hull
{
    private const int MaxInputs = 6;
    private const int MaxPoints = 16;
    private readonly Access whole;
    private readonly List<Fact> guesses;
    private (Poly Origin, Poly Node)? subtree;

    /// <param name="examples">The accesses to draw the guesses from. Without any, the hull is the whole array.</param>
    public Hull(Access kind, Atom root, IReadOnlyList<Access> examples, (Atom Node, int Root)? tree = null)
    {
        var extent = root.Kind == AtomKind.Input ? root.Extent : null;
        var (index, bounds, coordinates) = extent?.AnyElement(null)
            ?? (new Atom(AtomKind.Unknown, null), Fact.True, []);
        whole =
            kind with { Memory = root, Index = index, Bounds = bounds, Path = null, Expected = null, Stored = null };
        if (tree is var (node, first) && extent is { IsMatrix: false })
        {
            subtree = (extent.Start + first - 1, node + (Poly)(1 - first));
        }

        var inputs = examples.SelectMany(
            access => Relevance.Select(access.Index.Atoms, access.Facts, withDefinitions: true)
                .SelectMany(fact => fact.Atoms).Concat(access.Index.Atoms))
            .Where(atom => atom.Kind == AtomKind.Input && !atom.Part.Contains('@')).Distinct()
            .OrderBy(atom => atom.Order).Take(MaxInputs).ToList();
        var points = examples.Select(access => access.Index)
            .Where(point => point.Atoms.All(atom => atom.Kind == AtomKind.Input)).Distinct().Take(MaxPoints);
        List<Poly> lows = [.. Limits(-1)], highs = [.. Limits(1)];
        var products = examples.Select(access => access.Index).Concat(lows).SelectMany(poly => poly.Terms)
            .SelectMany(term => term.Monomial.Factors.Length > 1 ? term.Monomial.Factors : []);
        guesses =
        [
            .. coordinates.SelectMany(coordinate => Bounds(coordinate, [.. inputs.Select(atom => (Poly)atom)])),
            .. from width in products.Intersect(inputs)
               where coordinates.Length == 1
               from guess in Bounds(
                   coordinates[0], [.. inputs.Where(atom => atom != width).Select(atom => atom * (Poly)width)], width)
                   .Append(Fact.Less(0, width))
               select guess,
            .. points.SelectMany(point => (Fact[])[Fact.AtMost(point, index), Fact.AtMost(index, point)]),
            .. lows.Select(limit => Fact.AtMost(limit, index)),
            .. highs.Select(limit => Fact.AtMost(index, limit)),
        ];

        IEnumerable<Poly> Limits(int direction) =>
            examples.Take(MaxPoints).SelectMany(access => IndexLimits.Of(access, direction)).Distinct().Except(points)
                .Take(MaxPoints);
    }

    public Access Access => subtree is var (origin, node) && HeapOrder.Subtree(origin, node) is var (index, inTree)
        ? whole with
        {
            Index = index,
            Bounds = Fact.All(
            [inTree, Fact.Equal(whole.Index, index), .. guesses, whole.Bounds])
        }
        : whole with { Bounds = Fact.All([.. guesses, whole.Bounds]) };

    /// <summary>Whether it had to grow.</summary>
    public bool Absorb(Access access)
    {
        var same = Fact.All(Fact.Equal(whole.Index, access.Index), access.Bounds, whole.Bounds);
        bool leavesTree = subtree is var (origin, node)
            && !Prover.Proves(HeapOrder.Contains(origin, node, access.Index), access.Facts);
        subtree = leavesTree ? null : subtree;
        var broken = guesses.Count == 0 ? [] : Prover.Unproved(guesses, same, PathCondition.Facts(access.Path));
        return guesses.RemoveAll(broken.Contains) > 0 || leavesTree;
    }

    public bool GiveUp()
    {
        bool hadGuesses = guesses.Count > 0 || subtree is not null;
        guesses.Clear();
        subtree = null;
        return hadGuesses;
    }

    /// <summary>
    /// Ranges from, to and over the inputs. A base case may touch its first element even if the range is empty.
    /// </summary>
    private static IEnumerable<Fact> Bounds(Poly index, List<Poly> inputs, Poly? unit = null)
    {
        unit ??= 1;
        foreach (var (bound, position) in inputs.Select((bound, position) => (bound, position)))
        {
            yield return Fact.AtMost(bound - unit, index);
            yield return Fact.AtMost(bound, index);
            yield return Fact.AtMost(bound + unit, index);
            yield return Fact.Less(index, bound);
            yield return Fact.Less(index, bound + unit);
            foreach (var end in inputs.Skip(position + 1)
                .SelectMany(later => (Poly[])[later, later + unit, bound + later]))
            {
                yield return Fact.Any(Fact.Less(index, end), Fact.Less(index, bound + unit));
            }

            foreach (var length in inputs.Skip(position + 1))
            {
                yield return Fact.Less(index, bound + length);
            }
        }
    }
}
