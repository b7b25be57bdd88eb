using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

// What is known of the values in persistent memory.
internal sealed partial class Evaluator
{
    private const int MaxStoredHandles = 4;
    private readonly List<Atom> racyOutcomes = [];
    private readonly HashSet<(Poly Memory, Atom Outcome)> storedOutcomes = [];
    private readonly List<(Poly Memory, string Field, Poly Index, Value View)> storedHandles = [];

    private Poly OutcomeOf(Step racyRead)
    {
        racyOutcomes.Add(new Atom(AtomKind.Unknown, Loop));
        return racyRead.Outcome = racyOutcomes[^1];
    }

    /// <summary>
    /// Keeps what a later load must know of a store: the racy reads behind it, and the handles in it.
    /// </summary>
    private void Remember(Value element, string field, Value value)
    {
        if (racyOutcomes.Count > 0)
        {
            storedOutcomes.UnionWith(
                Atom.Closure(value.Polys).Intersect(racyOutcomes).Select(outcome => (element.Memory, outcome)));
        }

        storedHandles.AddRange(
            from part in value.Parts
            where Value.IsIdentity(part.Name)
            let view = value.Field(Value.FieldOf(part.Name))
            where view.Polys.Append(element.Start).All(poly => poly.Scope is null)
            select (element.Memory, field + Value.FieldOf(part.Name), element.Start, view));
    }

    private Value Content(Value element, string field, ITypeSymbol? type)
    {
        if (Shapes.IsInteger(type) && element.Memory.AsAtom is { } array && loads.IsConstant(array))
        {
            return Value.Number(arithmetic.Define(
                "load" + field, array, element.Start, number => Shapes.RangeOf(type, number) ?? Fact.True));
        }

        var outcomes = storedOutcomes.Where(stored => stored.Memory.Equals(element.Memory))
            .Select(stored => (Poly)stored.Outcome);
        var content = Unknown(type, racyOutcomes.Count == 0 ? [] : [element.Start, .. outcomes]);
        return element.Memory.AsAtom is not { } holder ? content : content.Parts
            .Where(part => Value.IsIdentity(part.Name)).Select(part => Value.FieldOf(part.Name))
            .Aggregate(content, (whole, inner) =>
                whole.With(inner, HandleIn(holder, element.Start, field + inner, content.Field(inner))));
    }

    /// <summary>
    /// The handles in different elements are taken to be of different arrays, but for those seen stored.
    /// </summary>
    private Value HandleIn(Atom holder, Poly index, string field, Value shape)
    {
        var held = shape.Select((part, _) => part switch
        {
            Value.MemoryPart => holder.Held(field),
            Value.StartPart => index * Atom.Spacing,
            _ => arithmetic.Define(field + part, holder, index, size => Fact.InRange(size, 0, Atom.Spacing)),
        });
        var stores = storedHandles.FindAll(stored => stored.Memory.AsAtom == holder && stored.Field == field);
        if (stores.Count is 0 or > MaxStoredHandles)
        {
            return held;
        }

        var loaded = shape.Select((part, unknown) =>
            Value.IsIdentity(part)
                ? Atom.ChoiceOf([held.Memory, .. stores.Select(stored => stored.View.Memory)], Loop)
                : unknown);
        Assume(Fact.Any(
            [Is(held), .. stores.Select(stored => Fact.All(Fact.Equal(index, stored.Index), Is(stored.View)))]));
        return loaded;

        Fact Is(Value view) =>
            Fact.All(loaded.Parts.Select(part => Fact.Equal(part.Poly, view[part.Name] ?? part.Poly)));
    }
}
