using Premise = (Ppm.Analysis.Effects.Fact Fact, ulong Reasons);

namespace Ppm.Analysis.Effects;

/// <summary>
/// Shows that facts contradict each other. It solves the comparisons, and splits only on a choice that the solution
/// violates. The work on one question is bounded, and what is not shown within the bound counts as possible.
/// </summary>
internal sealed class Prover
{
    private const int MaxSystems = 1500;
    private const int MaxChoices = 64;
    private const int MaxRoundings = 3;
    private const int FewAlternatives = 6;
    private readonly Dictionary<Monomial, int> columns = [];
    private readonly List<Monomial> monomials = [];
    private readonly Dictionary<Fact, Row> rows = [];
    private int systems;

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
        facts.AddRange(ProductLemmas.For(facts));
        return new Prover().Search(facts.ConvertAll(fact => (fact, 0UL)), 0, MaxRoundings) is not null;
    }

    /// <summary>The choices that a contradiction follows from, a bit for each depth; null if none was found.</summary>
    private ulong? Search(List<Premise> premises, int depth, int roundings)
    {
        if (++systems > MaxSystems || depth >= MaxChoices)
        {
            return null;
        }

        var system = new LinearSystem(monomials);
        foreach (var (fact, why) in premises)
        {
            if (fact.IsComparison && RowOf(fact) is var row)
            {
                system.Add(new Row([.. row.Entries], row.Constant, why), fact.Kind == FactKind.Zero);
            }
        }

        if (system.Contradiction() is { } reasons)
        {
            return reasons;
        }

        if (Violated(premises, system) is not { } choice)
        {
            if (roundings-- == 0 || system.Rounding() is not { } rounding)
            {
                return null;
            }

            choice = (rounding, 0);
        }

        ulong chosen = 1UL << depth, all = choice.Reasons;
        var rest = premises.FindAll(premise => premise.Fact != choice.Fact);
        foreach (var alternative in choice.Fact.Parts)
        {
            var facts = new List<Fact>();
            alternative.SplitInto(facts);

            // A contradiction that did not need this alternative holds for the others too.
            var found = Search([.. facts.ConvertAll(fact => (fact, chosen)), .. rest], depth + 1, roundings);
            if (found is null || (found & chosen) == 0)
            {
                return found;
            }

            all |= found.Value & ~chosen;
        }

        return all;
    }

    /// <summary>The first choice that the solution violates. A wide one waits, since others may settle it.</summary>
    private Premise? Violated(List<Premise> premises, LinearSystem system)
    {
        Premise? wide = null;
        foreach (var premise in premises)
        {
            if (!premise.Fact.IsComparison && !Holds(premise.Fact, system))
            {
                if (premise.Fact.Parts.Count <= FewAlternatives)
                {
                    return premise;
                }

                wide ??= premise;
            }
        }

        return wide;
    }

    private bool Holds(Fact fact, LinearSystem system)
    {
        if (fact.IsComparison)
        {
            return system.Satisfies(RowOf(fact), fact.Kind == FactKind.Zero);
        }

        bool isAll = fact.Kind == FactKind.All;
        for (int i = 0; i < fact.Parts.Count; i++)
        {
            if (Holds(fact.Parts[i], system) != isAll)
            {
                return !isAll;
            }
        }

        return isAll;
    }

    private Row RowOf(Fact comparison)
    {
        if (!rows.TryGetValue(comparison, out var row))
        {
            var entries = Array.ConvertAll(comparison.Poly.Terms, term => (ColumnOf(term.Monomial), term.Coefficient));
            Array.Sort(entries);
            rows[comparison] = row = new Row(entries, comparison.Poly.Constant, 0);
        }

        return row;
    }

    private int ColumnOf(Monomial monomial)
    {
        if (!columns.TryGetValue(monomial, out int column))
        {
            columns[monomial] = column = monomials.Count;
            monomials.Add(monomial);
        }

        return column;
    }
}
