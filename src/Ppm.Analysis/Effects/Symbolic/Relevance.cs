namespace Ppm.Analysis.Effects;

/// <summary>Picks the facts that bear on some atoms, nearest first. Leaving a fact out is always safe.</summary>
internal static class Relevance
{
    private const int MaxComparisons = 320;
    private const int MaxUnrelated = 8;

    public static List<Fact> Select(IEnumerable<Atom> seeds, IEnumerable<Fact> context, bool withDefinitions)
    {
        var facts = new List<Fact>();
        foreach (var fact in context)
        {
            fact.SplitInto(facts);
        }

        var mentions = facts.SelectMany(fact => fact.Atoms, (fact, atom) => (fact, atom))
            .ToLookup(pair => pair.atom, pair => pair.fact);
        var chosen = new List<Fact>();
        var seen = new HashSet<object>();
        var pending = new Queue<Atom>(seeds);
        int room = MaxComparisons;
        Spread();

        // Conditions that share nothing with the index can still exclude each other.
        foreach (var fact in facts.Where(fact => !seen.Contains(fact)).Take(MaxUnrelated))
        {
            Choose(fact, keep: true);
            Spread();
        }

        return chosen;

        void Spread()
        {
            while (pending.Count > 0 && room > 0)
            {
                var atom = pending.Dequeue();
                if (seen.Add(atom))
                {
                    Choose(atom.Definition ?? Fact.True, withDefinitions);
                    foreach (var fact in mentions[atom])
                    {
                        Choose(fact, keep: true);
                    }
                }
            }
        }

        void Choose(Fact fact, bool keep)
        {
            if (fact == Fact.True || !seen.Add(fact) || fact.Polys is var polys && polys.Count > room)
            {
                return;
            }

            room -= polys.Count;
            if (keep)
            {
                fact.SplitInto(chosen);
            }

            foreach (var atom in polys.SelectMany(poly => poly.Atoms))
            {
                pending.Enqueue(atom);
            }
        }
    }
}
