namespace Ppm.Analysis.Effects;

/// <summary>Decides whether two accesses can go to the same element.</summary>
internal static class Overlap
{
    /// <summary>
    /// The pairs of arrays on which they could meet: the same one, or two that a caller could make the same.
    /// </summary>
    public static IEnumerable<(Atom First, Atom Second)> Cases(Access first, Access second)
    {
        bool isSameHandle = first.Memory.Equals(second.Memory);
        var seconds = Roots.Of(second.Memory);
        return from one in Roots.Of(first.Memory)
               from other in seconds
               where isSameHandle ? IsCertain(one, other) : CanBeSame(one, other)
               select (one, other);
    }

    public static bool CanBeSame(Atom first, Atom second) =>
        IsCertain(first, second) || (Roots.IsCallers(first) && Roots.IsCallers(second));

    /// <summary>Whether the arrays are to be judged here, since no caller can show them apart.</summary>
    public static bool IsCertain(Atom first, Atom second) =>
        first == second || first == Atom.Anywhere || second == Atom.Anywhere;

    public static bool CanMeet(Access first, Access second, Atom firstRoot, Atom secondRoot)
    {
        var distance = first.Index - second.Index;
        if (firstRoot == Atom.Anywhere || secondRoot == Atom.Anywhere)
        {
            return true;
        }

        if (distance.IsConstant && distance.Constant != 0)
        {
            return false;
        }

        var roots = Roots.Of(first.Memory).Concat(Roots.Of(second.Memory)).Distinct().ToList();
        var claim = Fact.All(
            HeapOrder.Meet(first.Index, second.Index),
            first.On(firstRoot).Bounds,
            second.On(secondRoot).Bounds,
            roots.Count > 1 ? Roots.Distinct(roots) : Fact.True);
        var common = PathCondition.Common(first.Path, second.Path);
        var ownFacts = PathCondition.Since(first.Path, common).Take(100).Select(link => link.Fact).ToList();
        var otherFacts = PathCondition.Facts(second.Path).ToList();
        List<Fact> known = [.. ownFacts.Take(4), .. otherFacts, .. ownFacts.Skip(4)];
        var strides = PositiveStrides(distance);
        if (!Prover.Refutes(Fact.All(claim, strides), known))
        {
            return true;
        }

        // What is taken for granted yields to what the code has tested.
        return strides != Fact.True && Prover.Refutes(strides, [first.Bounds, second.Bounds, .. known])
            && !Prover.Refutes(claim, known);
    }

    /// <summary>The same access in an earlier iteration of a loop.</summary>
    public static Access InEarlierIteration(Access access, Loop loop, bool isLastIteration)
    {
        var earlier = new Renaming(
            atom => !atom.VariesIn(loop) ? atom : Roots.IsFresh(atom) ? atom.Older : (Poly?)null, loop);
        var renamed = earlier.Apply(access);
        var order = loop.Rising.Select(value => Fact.AtMost(earlier.Apply(value), value))
            .Prepend(Fact.Less(earlier.Apply(loop.Counter), loop.Counter));
        if (isLastIteration)
        {
            var used = new HashSet<Atom>(
                access.Flattened().Bounds.Atoms.Concat(access.Index.Atoms).Concat(access.Memory.Atoms));
            order = order.Concat(loop.Transition
                .Where(pair => used.Contains(pair.Current) || used.Overlaps(pair.Next.Atoms))
                .Select(pair => Fact.Equal(pair.Current, earlier.Apply(pair.Next))));
        }

        return renamed with { Bounds = Fact.All([.. order, renamed.Bounds]) };
    }

    /// <summary>The same access in another iteration or chunk of a parallel loop.</summary>
    public static Access InOtherIteration(Access access, ForkSite fork)
    {
        var other = new Renaming(atom => atom.VariesIn(fork.Iterations!) ? (Poly?)null : atom, fork.Iterations);
        var renamed = other.Apply(access);
        var apart = Fact.Any(
            Fact.AtMost(other.Apply(fork.To!), fork.From!), Fact.AtMost(fork.To!, other.Apply(fork.From!)));
        return renamed with { Bounds = Fact.All(apart, renamed.Bounds) };
    }

    /// <summary>A parameter that multiplies an index is taken to be positive, as the width of a matrix is.</summary>
    private static Fact PositiveStrides(Poly distance) => Fact.All(
        from term in distance.Terms
        where term.Monomial.Factors.Any(factor => factor.Kind != AtomKind.Input)
        from factor in term.Monomial.Factors
        where factor.Kind == AtomKind.Input && !factor.Part.EndsWith(Value.StartPart, StringComparison.Ordinal)
        select Fact.Less(0, factor));
}
