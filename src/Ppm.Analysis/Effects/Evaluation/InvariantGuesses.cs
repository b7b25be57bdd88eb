namespace Ppm.Analysis.Effects;

/// <summary>Guesses at a loop's invariant, each true on entry.</summary>
/// <param name="variables">The values, at the head, of the variables that the loop assigns.</param>
/// <param name="isRegular">Whether an atom moves by the same step in every iteration, and so needs no guess.</param>
/// <param name="before">What is known on entry.</param>
internal sealed class InvariantGuesses(
    Loop loop, List<Value> variables, Func<Atom, bool> isRegular, PathCondition? before)
{
    private const int MaxVariables = 6;
    private const int MaxPaired = 4;
    private const int MaxTests = 10;
    private readonly Dictionary<Atom, Poly> next = loop.Transition.ToDictionary(
        pair => pair.Current, pair => pair.Next);

    public IEnumerable<Fact> All(HashSet<Atom> relevant, IEnumerable<PathCondition> iteration) =>
        Swaps().Concat(Separations()).Concat(Distances([.. Irregular(relevant)])).Concat(Bounds(iteration, relevant))
            .Where(fact => fact != Fact.True);

    /// <summary>The numbers that move irregularly. Those of swapped buffers are not among them.</summary>
    public IEnumerable<Atom> Irregular(HashSet<Atom> relevant)
    {
        var swapped = Buffers().SelectMany(AtomsOf).ToList();
        return next.Keys.Where(atom => !isRegular(atom) && relevant.Contains(atom) && !swapped.Contains(atom))
            .OrderBy(atom => atom.Order).Take(MaxVariables);
    }

    private static Poly Initial(Atom atom) => atom.Alternatives![0].Value;

    private static IEnumerable<Atom> AtomsOf(Value value) => value.Polys.Select(poly => poly.AsAtom!);

    /// <summary>The views that may come to be of other memory.</summary>
    public List<Value> Buffers() =>
    [
        .. from variable in variables
           from part in variable.Parts
           where Value.IsIdentity(part.Name) && !isRegular(part.Poly.AsAtom!)
           select variable.Field(Value.FieldOf(part.Name)) is var view && view.IsMatrix
               ? Value.Matrix(view.Memory, view.Start, view.Length, view.Columns, view.Stride)
               : view.Slice(0, view.Length),
    ];

    /// <summary>That two or three buffers are always their first values, in some rotation.</summary>
    private IEnumerable<Fact> Swaps()
    {
        var buffers = Buffers().Take(MaxVariables).Select(view => AtomsOf(view).ToList()).ToList();
        for (int i = 0; i < buffers.Count; i++)
        {
            for (int j = i + 1; j < buffers.Count; j++)
            {
                yield return Rotations(buffers[i], buffers[j]);
                for (int k = j + 1; k < buffers.Count; k++)
                {
                    yield return Rotations(buffers[i], buffers[j], buffers[k]);
                }
            }
        }

        static Fact Rotations(params List<Atom>[] ring) => Fact.Any(ring.Select((_, shift) => Fact.All(ring.SelectMany(
            (view, at) => view.Zip(ring[(at + shift) % ring.Length], (now, then) => Fact.Equal(now, Initial(then)))))));
    }

    /// <summary>
    /// That buffers which change places in any way stay apart, unless a caller has passed one array twice.
    /// </summary>
    private IEnumerable<Fact> Separations()
    {
        var buffers = Buffers().Take(MaxVariables).Select(view => view.Memory.AsAtom!).ToList();
        var roots = buffers.SelectMany(buffer => Roots.Of(buffer)).Distinct().ToList();
        if (buffers.Count < 3 || roots.Count > MaxVariables
            || roots.Exists(root => root == Atom.Anywhere || root.VariesIn(loop)))
        {
            return [];
        }

        var aliased = Pairs(roots).Select(pair => Fact.Equal(pair.First, pair.Second)).ToList();
        return from pair in Pairs(buffers)
               let apart = Fact.Any([Fact.Equal(pair.First, pair.Second).Not(), .. aliased])
               where Prover.Proves(apart.Substitute(atom => loop.OnEntry(atom)), PathCondition.Facts(before))
               select apart;

        static IEnumerable<(Atom First, Atom Second)> Pairs(List<Atom> atoms) =>
            atoms.SelectMany((first, index) => atoms.Skip(index + 1).Select(second => (first, second)));
    }

    /// <summary>How far each cursor has moved, against the iterations and against each other, as in a merge.</summary>
    private IEnumerable<Fact> Distances(List<Atom> cursors)
    {
        Poly count = loop.Counter;
        var moved = cursors.Select(atom => atom - Initial(atom)).ToList();
        var single = moved.SelectMany(distance => (Poly[])[distance, -distance, count - distance, count + distance]);
        var pairs =
            from first in moved.Take(MaxPaired).Select((distance, index) => (distance, index))
            from second in moved.Take(MaxPaired).Skip(first.index + 1)
            let sum = first.distance + second
            let gap = first.distance - second
            from guess in (Poly[])[count - sum, sum - count, -sum, gap, -gap, count - gap, count + gap]
            select guess;
        return single.Concat(pairs).Select(slack => Fact.AtMost(0, slack));
    }

    /// <summary>That a tested bound is overshot by at most one, unless it was on entry.</summary>
    private IEnumerable<Fact> Bounds(IEnumerable<PathCondition> iteration, HashSet<Atom> relevant)
    {
        var tests = iteration.Reverse().SelectMany(link => Tests(link.Fact)).Where(IsOfHeadValues).Distinct()
            .Take(MaxTests);
        foreach (var slack in tests)
        {
            var initial = slack.Substitute(atom => next.ContainsKey(atom) ? Initial(atom) : null);
            yield return Fact.Any(Fact.AtMost(-1, slack), Fact.AtMost(initial, slack));
            if (iteration.Any(
                link => link is { Cause: not null, Fact.Kind: FactKind.Any } && link.Fact.Polys.Contains(slack)))
            {
                yield return Fact.Any(Fact.AtMost(-1, slack), Fact.Less(initial, -1));
            }
        }

        bool IsOfHeadValues(Poly poly) =>
            poly.Atoms.Where(atom => atom.VariesIn(loop)).ToList() is { Count: > 0 } varying
            && varying.TrueForAll(atom => next.ContainsKey(atom) && relevant.Contains(atom));

        static IEnumerable<Poly> Tests(Fact fact) =>
            fact.Kind == FactKind.NotNegative ? [fact.Poly] : fact.Parts.SelectMany(Tests);
    }
}
