namespace Ppm.Analysis.Effects;

/// <summary>
/// What is kept of a recursive function's outputs: which arrays each handle among them may lie in, and how its numbers
/// are ordered whenever it returns. A split that stops at <c>hi - lo == 1</c> returns only if <c>lo &lt; hi</c>.
/// </summary>
internal sealed class RecursiveOutputs
{
    private const int MaxNumbers = 5;
    private readonly Atom result = new(AtomKind.Unknown, null);
    private readonly List<Fact> guesses = [];
    private readonly Dictionary<Slot, Dictionary<string, List<Atom>>> roots = [];

    public void Guess(List<Poly> numbers, bool returnsNumber)
    {
        foreach (var (number, position) in numbers.Take(MaxNumbers).Select((number, position) => (number, position)))
        {
            guesses.AddRange(numbers.Skip(position + 1).Take(1)
                .SelectMany(next => (Fact[])[Fact.Less(number, next), Fact.AtMost(number, next)]));
            guesses.AddRange(returnsNumber
                ? [Fact.AtMost(number, result), Fact.AtMost(result, number), Fact.Less(result, number)]
                : []);
        }
    }

    /// <summary>Drops the guesses that the trace does not bear out. Whether there were any.</summary>
    public bool Weaken(Trace trace)
    {
        var returned = trace.Outputs.TryGetValue(Slot.Result, out var value) ? value[""] : null;
        return trace.Exit is not null && guesses.RemoveAll(
            guess => !Prover.Proves(
                guess.Substitute(atom => atom == result ? returned : null), PathCondition.Facts(trace.ExitPath))) > 0;
    }

    /// <summary>Whether there was anything new.</summary>
    public bool Absorb(Dictionary<Slot, Value> outputs)
    {
        bool hasGrown = false;
        foreach (var output in outputs)
        {
            if (!roots.TryGetValue(output.Key, out var parts))
            {
                (parts, hasGrown) = (roots[output.Key] = [], true);
            }

            foreach (var (part, identity) in output.Value.Parts.Where(part => Value.IsIdentity(part.Name)))
            {
                var known = parts.TryGetValue(part, out var found) ? found : parts[part] = [];
                foreach (var root in Roots.Of(identity)
                    .Where(root => Roots.IsFresh(root) ? !known.Exists(Roots.IsFresh) : !known.Contains(root)))
                {
                    var kept = Roots.IsFresh(root) ? new Atom(AtomKind.Fresh, null) : Roots.IsCallers(root) ? root
                        : Atom.Anywhere;
                    if (!known.Contains(kept))
                    {
                        known.Add(kept);
                        hasGrown = true;
                    }
                }
            }
        }

        return hasGrown;
    }

    public (Dictionary<Slot, Value> Outputs, Fact OnReturn) Build()
    {
        var facts = new List<Fact>(guesses);
        var outputs = roots.ToDictionary(
            output => output.Key,
            output => output.Value.Aggregate(
                Value.None, (value, part) => value.With(Value.FieldOf(part.Key), ViewOf(part.Value))));
        if (guesses.Exists(guess => guess.Atoms.Contains(result)))
        {
            outputs[Slot.Result] = Value.Number(result);
        }

        return (outputs, Fact.All(facts));

        Value ViewOf(List<Atom> arrays)
        {
            var view = Value.View(
                Atom.ChoiceOf(arrays.Select(root => (Poly)root), null),
                new Atom(AtomKind.Unknown, null),
                new Atom(AtomKind.Unknown, null));
            if (arrays.Count > 0)
            {
                facts.Add(Fact.Any(
                    arrays.Select(root => Fact.All(Fact.Equal(view.Memory, root), Within(view, root.Extent)))));
            }

            return view;
        }
    }

    private static Fact Within(Value view, Value? extent) => extent is null or { IsMatrix: true }
        ? Fact.True
        : Fact.All(
            Fact.AtMost(extent.Start, view.Start), Fact.AtMost(view.Start + view.Length, extent.Start + extent.Length));
}
