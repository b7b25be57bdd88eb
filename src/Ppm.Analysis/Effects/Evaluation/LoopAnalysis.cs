namespace Ppm.Analysis.Effects;

/// <summary>Gives a loop an arbitrary iteration to start from, and learns from how that iteration ends.</summary>
internal sealed class LoopAnalysis
{
    private readonly Step entry;
    private readonly List<(object Variable, Value Initial, Value Current)> variables = [];
    private readonly Dictionary<Atom, Poly> closedForms = [];
    private readonly HashSet<Atom> alternating = [];
    private readonly List<(Region First, Poly Step)> repeated = [];
    private GrowingRegions? growing;

    public LoopAnalysis(Loop loop, State before, Step head, IEnumerable<object> assigned)
    {
        (Loop, entry) = (loop, before.Last);
        entry.LeadTo(head);
        Head = before with { Last = head, Path = new PathCondition(Fact.Growing(loop.Invariants), before.Path) };
        foreach (object variable in assigned)
        {
            if (before.Variables.TryGetValue(variable, out var initial))
            {
                var current = initial.Select((_, value) => Atom.ChoiceOf([value], loop));
                variables.Add((variable, initial, current));
                Head = Head.Set(variable, current);
            }
        }
    }

    public Loop Loop { get; }

    public State Head { get; }

    public void Close(State end, Step backEdge)
    {
        end.Last.LeadTo(backEdge);
        backEdge.LeadTo(Head.Last);
        Loop.EndPath = end.Path;
        foreach (var (variable, initial, current) in variables)
        {
            foreach (var (part, poly) in current.Parts)
            {
                var atom = poly.AsAtom!;
                var next = end.Variables.TryGetValue(variable, out var value) ? value[part] : null;
                next ??= Value.IsIdentity(part) ? Atom.Anywhere : new Atom(AtomKind.Unknown, Loop);
                atom.Alternatives!.Add((next, true));
                atom.Causes = [initial[part]!, next];
                Loop.Transition.Add((atom, next));
                if (!(next - atom).VariesIn(Loop) && (!Value.IsIdentity(part) || next.Equals(poly)))
                {
                    closedForms[atom] = initial[part]! + ((next - atom) * Loop.Counter);
                    Loop.Invariants.Add(Fact.Equal(atom, closedForms[atom]));
                }
            }
        }

        FindAlternation();
        var written = end.Written.Except(Head.Written).Select(region => region.Select(Closed)).ToList();
        var irregular = new List<Region>();
        foreach (var region in written)
        {
            var (step, start) = region.Start.DividedBy(Loop.Counter);
            var first = region with { Start = start, Origins = [entry] };
            if (first.Polys.Append(step).Concat(first.Guard.Polys).Any(poly => poly.VariesIn(Loop)))
            {
                irregular.Add(region);
            }
            else
            {
                repeated.Add((first, step));
            }
        }

        growing = new GrowingRegions(Loop, entry, written, irregular);
        Loop.Progress.AddRange(Repeated(Loop.Counter).Concat(growing.Prove()));
    }

    /// <summary>
    /// What the loop has written, counted by its bound if the exit shows one, so that outer loops can repeat it.
    /// </summary>
    public IEnumerable<Region> WrittenOnExit(PathCondition? exit)
    {
        var bounds =
            from link in PathCondition.Since(exit, Head.Path).Take(4)
            where link.Fact.Kind == FactKind.NotNegative
            let count = Loop.Counter - Closed(link.Fact.Poly)
            where !count.VariesIn(Loop)
            select count;
        var regular = repeated.Count == 0 ? [] : Repeated(bounds.FirstOrDefault() ?? Loop.Counter);
        return regular.Concat(growing?.Proved ?? []);
    }

    /// <summary>
    /// Finds what stays true of the variables that matter, by dropping guesses until the rest prove each other.
    /// </summary>
    public void InferInvariants(HashSet<Atom> relevant)
    {
        var next = Loop.Transition.ToDictionary(pair => pair.Current, pair => pair.Next);
        if (!next.Keys.Any(relevant.Contains))
        {
            return;
        }

        var guesses = new InvariantGuesses(
            Loop, [.. variables.Select(variable => variable.Current)], IsRegular, Head.Path!.Earlier);
        if (alternating.Overlaps(relevant))
        {
            // Which buffer is which, after the loop, depends on how often it has run.
            relevant = [.. relevant, .. closedForms.Keys];
        }

        var kept = guesses.All(relevant, PathCondition.Since(Loop.EndPath, Head.Path)).ToList();
        next[Loop.Counter] = Loop.Counter + (Poly)1;
        for (int before = -1; before != kept.Count;)
        {
            before = kept.Count;
            foreach (var guess in kept.ToList())
            {
                var afterwards = guess.Substitute(atom => next.TryGetValue(atom, out var value) ? value : null);
                if (!Prover.Proves(afterwards, PathCondition.Facts(Loop.EndPath).Concat(kept)))
                {
                    kept.Remove(guess);
                }
            }
        }

        Loop.Invariants.AddRange(kept);
        var described = new HashSet<Atom>(kept.SelectMany(fact => fact.Atoms));
        if (guesses.Buffers().FindAll(view => relevant.Contains(view.Memory.AsAtom!)
            && !described.Contains(view.Memory.AsAtom!)) is [_, ..] loose)
        {
            Loop.Invariants.Add(
                AsTheLastIterationLeft([.. loose.SelectMany(view => view.Polys).SelectMany(poly => poly.Atoms)]));
        }

        foreach (var atom in guesses.Irregular(relevant))
        {
            int[] signs = [1, -1];
            Loop.Rising.AddRange(
                from sign in signs
                where Prover.Proves(Fact.AtMost(0, sign * (next[atom] - atom)), PathCondition.Facts(Loop.EndPath))
                select sign * (Poly)atom);
        }

        Loop.Progress.AddRange(growing!.Prove());
    }

    /// <summary>
    /// That the atoms have their first values, or those that an iteration just before has given them.
    /// </summary>
    private Fact AsTheLastIterationLeft(List<Atom> atoms)
    {
        var last = new Renaming(atom => atom.VariesIn(Loop) ? (Poly?)null : atom, Loop);
        var steps = Loop.Transition.FindAll(pair => atoms.Contains(pair.Current));
        var iteration = PathCondition.Since(Loop.EndPath, Head.Path!.Earlier).Select(link => link.Fact);
        var known = Relevance.Select(steps.SelectMany(step => step.Next.Atoms), iteration, withDefinitions: false);
        return Fact.Any(
            Fact.All([Fact.Equal(Loop.Counter, 0), .. atoms.Select(atom => Fact.Equal(atom, Loop.OnEntry(atom)))]),
            Fact.All(
            [
                Fact.Equal(Loop.Counter, last.Apply(Loop.Counter) + 1),
                .. steps.Select(step => Fact.Equal(step.Current, last.Apply(step.Next))),
                .. known.Select(last.Apply),
            ]));
    }

    private bool IsRegular(Atom atom) => closedForms.ContainsKey(atom) || alternating.Contains(atom);

    /// <summary>Swapped buffers and flipped flags have one value in even iterations, and another in odd ones.</summary>
    private void FindAlternation()
    {
        var next = Loop.Transition.Where(pair => !closedForms.ContainsKey(pair.Current))
            .ToDictionary(pair => pair.Current, pair => pair.Next);
        alternating.UnionWith(next.Keys.Where(atom =>
            next[atom].Atoms.All(used => next.ContainsKey(used) || !used.VariesIn(Loop))
            && next[atom].Substitute(used => next.TryGetValue(used, out var value) ? value : null).Equals(atom)));
        if (alternating.Count > 0)
        {
            var parity = Loop.Counter - (2 * (Poly)new Atom(AtomKind.Unknown, Loop));
            var ordered = alternating.OrderBy(atom => atom.Order).ToList();
            Loop.Invariants.Add(Fact.Any(
                Fact.All([Fact.Equal(parity, 0), .. ordered.Select(atom => Fact.Equal(atom, Loop.OnEntry(atom)))]),
                Fact.All([Fact.Equal(parity, 1), .. ordered.Select(
                    atom => Fact.Equal(atom, Loop.OnEntry(next[atom])))])));
        }
    }

    private Poly Closed(Poly poly) =>
        poly.Substitute(atom => closedForms.TryGetValue(atom, out var form) ? form : null);

    private IEnumerable<Region> Repeated(Poly count) =>
        repeated.Select(pair => pair.First.Repeated(pair.Step, count)).OfType<Region>();
}
