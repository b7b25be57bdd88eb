namespace Ppm.Analysis.Effects;

/// <summary>
/// Guesses how far an index goes in terms of the inputs, by putting bounds in the place of its other atoms.
/// </summary>
internal static class IndexLimits
{
    private const int MaxTried = 48;

    /// <param name="direction">One for upper limits, minus one for lower.</param>
    public static IEnumerable<Poly> Of(Access access, int direction)
    {
        var facts = Relevance.Select(access.Index.Atoms, access.Facts.Reverse(), withDefinitions: true)
            .FindAll(fact => fact.IsComparison);
        var seen = new HashSet<Poly> { access.Index };
        var pending = new Queue<Poly>(seen);
        while (pending.Count > 0)
        {
            var limit = pending.Dequeue();
            var unknown = limit.Atoms.Where(atom => atom.Kind != AtomKind.Input).OrderBy(atom => atom.Order)
                .LastOrDefault();
            if (unknown is null)
            {
                yield return limit;
            }

            // A base case such as hi - lo == 1 lets one input stand for another.
            var replaced = unknown is null
                ? from fact in facts
                  where fact.Kind == FactKind.Zero && fact.Atoms.All(atom => atom.Kind == AtomKind.Input)
                  from atom in limit.Atoms
                  select Replace(limit, atom, fact, direction)
                : facts.Select(fact => Replace(limit, unknown, fact, direction));
            foreach (var next in replaced.OfType<Poly>().Where(next => seen.Count < MaxTried && seen.Add(next)))
            {
                pending.Enqueue(next);
            }
        }
    }

    private static Poly? Replace(Poly limit, Atom atom, Fact fact, int direction)
    {
        var (coefficient, rest) = fact.Poly.DividedBy(atom);
        var weight = limit.DividedBy(atom).Quotient;
        int growth = Math.Sign(weight.Terms is [.., var last] ? last.Coefficient : weight.Constant);
        bool bounds = coefficient is { IsConstant: true, Constant: 1 or -1 }
            && (fact.Kind == FactKind.Zero || coefficient.Constant == -growth * direction);
        return bounds ? limit.Substitute(each => each == atom ? -coefficient * rest : null) : null;
    }
}
