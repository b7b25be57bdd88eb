using Product = (Ppm.Analysis.Effects.Atom Width, Ppm.Analysis.Effects.Poly Rows);

namespace Ppm.Analysis.Effects;

/// <summary>What linear reasoning must be told of products: different rows of width w start at least w apart.</summary>
internal static class ProductLemmas
{
    private const int MaxLemmas = 48;

    public static List<Fact> For(List<Fact> facts)
    {
        var polys = facts.SelectMany(fact => fact.Polys).Where(HasProduct).ToList();
        if (polys.Count == 0)
        {
            return [];
        }

        // The rows of a volume are products themselves.
        var products = Products(polys).Take(MaxLemmas).ToList();
        var inner = Products([.. products.Select(product => product.Rows).Where(HasProduct)]);
        return [.. products.Concat(inner.Take(MaxLemmas / 2)).Distinct().Select(product => Trichotomy(product.Width, product.Rows))];
    }

    private static bool HasProduct(Poly poly) => poly.Terms is [.., { Monomial.Factors.Length: > 1 }];

    /// <summary>The differences of rows worth splitting on, the likeliest first.</summary>
    private static IEnumerable<Product> Products(List<Poly> polys)
    {
        var widths = polys.SelectMany(poly => poly.Terms).Select(term => term.Monomial).Where(monomial => monomial.Factors.Length > 1).Distinct()
            .SelectMany(product => product.Factors.Distinct(), (product, factor) => (product, factor))
            .ToLookup(pair => pair.factor, pair => Poly.Of(pair.product.Without(pair.factor)!))
            .OrderByDescending(width => width.Count()).ToList();
        var inOneFact =
            from poly in polys
            from width in widths
            let rows = poly.DividedBy(width.Key).Quotient
            where rows.Terms.Length > 1
            select (width.Key, rows);
        var pairs =
            from width in widths
            from first in width.Select((rows, index) => (rows, index))
            from second in width.Skip(first.index + 1)
            select (width.Key, first.rows - second);
        var singles = from width in widths from rows in width select (width.Key, rows);
        return inOneFact.Concat(pairs).Concat(singles).Distinct();
    }

    private static Fact Trichotomy(Poly width, Poly rows) => Fact.Any(
        Fact.All(Fact.Equal(rows, 0), Fact.Equal(width * rows, 0)),
        Fact.All(Fact.Less(0, rows), Fact.AtMost(width, width * rows)),
        Fact.All(Fact.Less(rows, 0), Fact.AtMost(width * rows, -width)),
        Fact.Less(width, 0));
}
