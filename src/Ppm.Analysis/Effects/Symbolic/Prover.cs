using Premise = (Ppm.Analysis.Effects.Fact Fact, ulong Reasons);

namespace Ppm.Analysis.Effects;

/// <summary>
/// Shows that facts contradict each other. It solves the comparisons, and splits only on a choice that the solution
/// violates. The work on one question is bounded, and what is not shown within the bound counts as possible.
/// </summary>
internal sealed class Prover
{
    private const int MaxSystems = 600;
    private const int MaxChoices = 64;
    private const int MaxRoundings = 3;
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

    /// <summary>The choices that a contradiction follows from, a bit for each depth, or null if none was found.</summary>
    private ulong? Search(List<Premise> premises, int depth, int roundings)
    {
        if (++systems > MaxSystems || depth >= MaxChoices)
        {
            return null;
        }

        var system = new LinearSystem(premises.FindAll(premise => premise.Fact.IsComparison));
        if (system.Contradiction() is { } reasons)
        {
            return reasons;
        }

        var choice = premises.Find(premise => !premise.Fact.IsComparison && !system.Holds(premise.Fact));
        if (choice.Fact is null)
        {
            if (roundings-- == 0 || system.Rounding() is not { } rounding)
            {
                return null;
            }

            choice = (rounding, 0);
        }

        ulong chosen = 1UL << depth, all = choice.Reasons;
        foreach (var alternative in choice.Fact.Parts)
        {
            var facts = new List<Fact>();
            alternative.SplitInto(facts);
            List<Premise> narrowed = [.. facts.Select(fact => (fact, chosen)), .. premises.Where(p => p.Fact != choice.Fact)];

            // A contradiction that did not need this alternative holds for the others too.
            var found = Search(narrowed, depth + 1, roundings);
            if (found is null || (found & chosen) == 0)
            {
                return found;
            }

            all |= found.Value & ~chosen;
        }

        return all;
    }
}
