using Product = (Ppm.Analysis.Effects.Poly Width, Ppm.Analysis.Effects.Poly Rows);

namespace Ppm.Analysis.Effects;

/// <summary>What linear reasoning must be told of products: different rows of width w start at least w apart.</summary>
internal static class ProductLemmas
{
    private const int MaxLemmas = 48;

    public static List<Fact> For(List<Fact> facts)
    {
        var polys = facts.SelectMany(fact => fact.Polys).Where(HasProduct).Distinct().ToList();
        if (polys.Count == 0)
        {
            return [];
        }

        // The rows of a volume are products themselves.
        var products = OfCompoundWidths(polys).Take(MaxLemmas / 4).Concat(Products(polys).Take(MaxLemmas)).ToList();
        var inner = Products([.. products.Select(product => product.Rows).Where(HasProduct)]).Take(MaxLemmas / 2);
        return [.. products.Concat(inner).Distinct().Select(product => Trichotomy(product.Width, product.Rows))];
    }

    public static bool HasProduct(Poly poly) => poly.Terms is [.., { Monomial.Factors.Length: > 1 }];

    /// <summary>
    /// Two rows that are multiplied by one sum or product, as in <c>i * (n + m)</c> and <c>j * (n + m)</c>.
    /// </summary>
    private static IEnumerable<Product> OfCompoundWidths(List<Poly> polys) =>
        from poly in polys
        from row in poly.Terms.Where(term => term.Monomial.Factors.Length > 1)
            .SelectMany(term => term.Monomial.Factors).Distinct()
        let quotient = poly.DividedBy(row).Quotient
        where quotient.AsAtom is null && (-quotient).AsAtom is null && !quotient.Atoms.Contains(row)
        group row by quotient.Terms[^1].Coefficient < 0 ? -quotient : quotient into sameWidth
        from difference in Differences([.. sameWidth.Distinct().Select(row => (Poly)row)])
        select (sameWidth.Key, difference);

    /// <summary>The differences of rows worth splitting on, the likeliest first.</summary>
    private static IEnumerable<Product> Products(List<Poly> polys)
    {
        var widths = polys.SelectMany(poly => poly.Terms).Select(term => term.Monomial)
            .Where(monomial => monomial.Factors.Length > 1).Distinct()
            .SelectMany(product => product.Factors.Distinct(), (product, factor) => (product, factor))
            .ToLookup(pair => pair.factor, pair => Poly.Of(pair.product.Without(pair.factor)!))
            .OrderByDescending(width => width.Count()).ToList();
        var inOneFact =
            from poly in polys
            from width in widths
            let rows = poly.DividedBy(width.Key).Quotient
            where rows.Terms.Length > 1
            select ((Poly)width.Key, rows);
        var pairs = from width in widths from rows in Differences([.. width]) select ((Poly)width.Key, rows);
        var singles = from width in widths from rows in width select ((Poly)width.Key, rows);
        return inOneFact.Concat(pairs).Concat(singles).Distinct();
    }

    private static IEnumerable<Poly> Differences(List<Poly> rows) =>
        rows.SelectMany((first, index) => rows.Skip(index + 1).Select(second => first - second));

    private static Fact Trichotomy(Poly width, Poly rows) => width * rows is var distance
        ? Fact.Any(
            Fact.All(Fact.Equal(rows, 0), Fact.Equal(distance, 0)),
            Fact.All(Fact.Less(0, rows), Fact.AtMost(width, distance)),
            Fact.All(Fact.Less(rows, 0), Fact.AtMost(distance, -width)),
            Fact.Less(width, 0))
        : Fact.True;
}
