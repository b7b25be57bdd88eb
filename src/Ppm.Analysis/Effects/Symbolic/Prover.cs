namespace Ppm.Analysis.Effects;

/// <summary>
/// Shows that facts contradict each other. It solves the comparisons, and splits only on a choice that the solution
/// violates. The work on one question is bounded, and what is not shown within the bound counts as possible.
/// </summary>
internal sealed class Prover
{
    private const int MaxSystems = 400;
    private const int MaxRoundings = 3;
    private const int MaxLemmas = 48;
    private readonly List<Fact> lemmas;
    private int systems;

    private Prover(List<Fact> facts) => lemmas = [.. ProductLemmas(facts).Take(MaxLemmas)];

    public static bool Proves(Fact goal, IEnumerable<Fact> context) => Refutes(goal.Not(), context);

    public static bool Refutes(Fact claim, IEnumerable<Fact> context)
    {
        if (claim == Fact.False)
        {
            return true;
        }

        var facts = new List<Fact>();
        claim.SplitInto(facts);
        facts.AddRange(Relevance.Select(claim.Atoms, context, withDefinitions: true));
        return new Prover(facts).Search(facts, MaxRoundings);
    }

    private bool Search(List<Fact> facts, int roundings)
    {
        if (facts.Contains(Fact.False))
        {
            return true;
        }

        if (++systems > MaxSystems)
        {
            return false;
        }

        var system = new LinearSystem(facts.FindAll(fact => fact.IsComparison));
        if (!system.Solve())
        {
            return true;
        }

        var choice = facts.Concat(lemmas).FirstOrDefault(fact => !fact.IsComparison && !system.Holds(fact));
        if (choice is null && roundings-- > 0)
        {
            choice = system.Rounding();
        }

        if (choice is null)
        {
            return false;
        }

        int lemma = lemmas.IndexOf(choice);
        if (lemma >= 0)
        {
            lemmas[lemma] = Fact.True;
        }

        bool refuted = choice.Parts.All(alternative =>
        {
            var narrowed = new List<Fact>();
            alternative.SplitInto(narrowed);
            narrowed.AddRange(facts.Where(fact => fact != choice));
            return Search(narrowed, roundings);
        });
        if (lemma >= 0)
        {
            lemmas[lemma] = choice;
        }

        return refuted;
    }

    /// <summary>What linear reasoning must be told of products: rows i and j of width w start at least w apart.</summary>
    private static IEnumerable<Fact> ProductLemmas(List<Fact> facts)
    {
        var polys = facts.SelectMany(fact => fact.Polys).Where(poly => Products(poly).Any()).ToList();
        var products = polys.SelectMany(Products).Distinct().ToList();
        var cofactors = products
            .SelectMany(product => product.Factors.Distinct(), (product, factor) => (product, factor))
            .ToLookup(pair => pair.factor, pair => Poly.Of(pair.product.Without(pair.factor)!));
        var widths = cofactors.OrderByDescending(group => group.Count()).ToList();
        var shared = widths.Where(group => group.Count() > 1).ToList();
        var inOneFact =
            from poly in polys
            from width in shared
            let rows = poly.DividedBy(width.Key).Quotient
            where rows.Terms.Length > 1
            select (Width: width.Key, Rows: rows);
        var pairs =
            from width in shared
            from first in width.Select((cofactor, index) => (cofactor, index))
            from second in width.Skip(first.index + 1)
            select (Width: width.Key, Rows: first.cofactor - second);
        var singles = from width in widths from cofactor in width select (Width: width.Key, Rows: cofactor);
        return inOneFact.Concat(pairs).Concat(singles).Distinct().Select(pair => Trichotomy(pair.Width, pair.Rows));
    }

    private static IEnumerable<Monomial> Products(Poly poly) =>
        poly.Terms.Select(term => term.Monomial).Where(monomial => monomial.Factors.Length > 1);

    private static Fact Trichotomy(Poly width, Poly rows) => Fact.Any(
        Fact.All(Fact.Equal(rows, 0), Fact.Equal(width * rows, 0)),
        Fact.All(Fact.Less(0, rows), Fact.AtMost(width, width * rows)),
        Fact.All(Fact.Less(rows, 0), Fact.AtMost(width * rows, -width)),
        Fact.Less(width, 0));
}
