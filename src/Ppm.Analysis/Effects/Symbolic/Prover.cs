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
    private Lazy<List<Fact>> lemmas = new();
    private LinearSystem? example;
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
        return new Prover().Refutes(facts, new(() => ProductLemmas.For(facts)));
    }

    /// <summary>
    /// The goals that do not follow. They share the setting up, and one's counterexample serves for others.
    /// </summary>
    public static HashSet<Fact> Unproved(List<Fact> goals, Fact given, IEnumerable<Fact> context)
    {
        var known = new List<Fact>();
        given.SplitInto(known);
        known.AddRange(
            Relevance.Select(given.Atoms.Concat(goals.SelectMany(goal => goal.Atoms)), context, withDefinitions: true));
        var (prover, unproved) = (new Prover(), new HashSet<Fact>());
        var common = new Lazy<List<Fact>>(() => ProductLemmas.For(known));
        var linear = goals.FindAll(goal => !goal.Polys.Exists(ProductLemmas.HasProduct));
        foreach (var goal in goals.Where(goal => !unproved.Contains(goal)))
        {
            var facts = new List<Fact>();
            goal.Not().SplitInto(facts);
            facts.AddRange(known);
            if (!prover.Refutes(facts, linear.Contains(goal) ? common : new(() => ProductLemmas.For(facts))))
            {
                unproved.Add(goal);
                unproved.UnionWith(
                    linear.Where(other => prover.example is { } example && !prover.Holds(other, example)));
            }
        }

        return unproved;
    }

    private bool Refutes(List<Fact> facts, Lazy<List<Fact>> productLemmas)
    {
        (systems, lemmas, example) = (0, productLemmas, null);
        return Search(facts.ConvertAll(fact => (fact, 0UL)), 0, MaxRoundings) is not null;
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
                example = system.Rounding() is null ? system : null;
                return null;
            }

            choice = (rounding, 0);
        }

        ulong chosen = 1UL << depth, all = choice.Reasons;
        var rest = premises.FindAll(premise => premise.Fact != choice.Fact);
        foreach (var alternative in choice.Fact.Kind == FactKind.Any ? choice.Fact.Parts : [choice.Fact])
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

        // Most questions are settled before the lemmas are needed, which take long to find.
        return lemmas.Value.Find(lemma => !Holds(lemma, system)) is { } broken ? (broken, 0) : wide;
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
