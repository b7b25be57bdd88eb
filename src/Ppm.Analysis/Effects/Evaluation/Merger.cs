using System.Collections.Immutable;

namespace Ppm.Analysis.Effects;

/// <summary>
/// Joins the states of paths that meet. A value that differs becomes a choice, tied to each path's facts.
/// </summary>
internal static class Merger
{
    private const int MaxComparisons = 96;
    private const int MaxGuarded = 4;

    public static State Merge(IReadOnlyList<State> states, Step junction)
    {
        foreach (var last in states.Select(state => state.Last).Distinct())
        {
            last.LeadTo(junction);
        }

        var common = states.Select(state => state.Path).Aggregate(PathCondition.Common);
        var links = states.Select(state => PathCondition.Since(state.Path, common).Take(MaxComparisons).ToList())
            .ToList();
        var causes = links.SelectMany(path => path).Select(link => link.Cause).OfType<Poly>().Distinct().ToList();
        var equations = states.Select(_ => new List<Fact>()).ToList();
        var variables = states[0].Variables.ToBuilder();
        foreach (var pair in states[0].Variables)
        {
            var values = states.Select(state => state.Variables.GetValueOrDefault(pair.Key)).ToList();
            if (values.Contains(null))
            {
                variables.Remove(pair.Key);
            }
            else if (values.Exists(value => value != pair.Value))
            {
                variables[pair.Key] = pair.Value.Select((part, _) => Choose([.. values.Select(value => value![part])]));
            }
        }

        Poly? taken = null;
        var written = Written(states, WasTaken);
        var merged = new State(junction) { Variables = variables.ToImmutable(), Path = common, Written = written };
        return merged.Assume(Alternatives(links, equations));

        // The test that parted two paths says which was taken. Otherwise a new choice does.
        Fact WasTaken(int path) =>
            links is [[.., { Cause: { } cause } first], [.., var second]] && second.Cause == cause
                && first.Earlier == common
                ? links[path][^1].Fact
                : Fact.Equal(taken ??= Choose([.. states.Select((_, i) => (Poly)i)]), path);

        Poly Choose(List<Poly?> values)
        {
            if (values.TrueForAll(values[0]!.Equals))
            {
                return values[0]!;
            }

            var choice = Atom.ChoiceOf(values.OfType<Poly>(), junction.Loop);
            choice.Causes = [.. values.OfType<Poly>(), .. causes];
            for (int i = 0; i < values.Count; i++)
            {
                equations[i].Add(values[i] is { } value ? Fact.Equal(choice, value) : Fact.True);
            }

            return choice;
        }
    }

    /// <summary>That one of the paths was taken, in as much detail as is cheap.</summary>
    private static Fact Alternatives(List<List<PathCondition>> links, List<List<Fact>> equations)
    {
        var tests = links.Select(path => path.FindAll(link => link.Cause is not null)).ToList();
        if (equations[0].Count == 0 && tests is [[var first], [var second]] && first.Cause == second.Cause
            && !links.Exists(path => path.Exists(link => link.Fact == Fact.False)))
        {
            return Fact.True;
        }

        return Small(links) ?? Small(tests) ?? Small([.. links.Select(_ => new List<PathCondition>())]) ?? Fact.True;

        Fact? Small(List<List<PathCondition>> paths)
        {
            var any = Fact.Any(
                paths.Select((path, i) => Fact.All([.. equations[i], .. path.Select(link => link.Fact)])));
            return any.Polys.Count <= MaxComparisons ? any : null;
        }
    }

    /// <summary>What all paths have written, and what only one has, under the condition that it was taken.</summary>
    private static ImmutableList<Region> Written(IReadOnlyList<State> states, Func<int, Fact> wasTaken)
    {
        var common = states.Select(state => state.Written).Aggregate(Both);
        if (states.Count > MaxGuarded || common.Count > MaxComparisons)
        {
            return common;
        }

        // The other paths count as origins, since a boundary on them does not matter under the guard.
        return common.AddRange(states.SelectMany((state, i) => (state.Written == common ? [] : state.Written)
            .Where(region => region.Guard.Polys.Count < MaxGuarded && !common.Exists(region.SameElements))
            .Take(MaxGuarded)
            .Select(region => region with
            {
                Guard = Fact.All(region.Guard, wasTaken(i)),
                Origins = [.. region.Origins, .. states.Where(other => !other.Written.Exists(region.SameElements))
                    .Select(other => other.Last)],
            })));
    }

    private static ImmutableList<Region> Both(
        ImmutableList<Region> first, ImmutableList<Region> second) => first == second ? first :
    [
        .. from region in first
           let twin = second.Find(region.SameElements)
           where twin is not null
           select ReferenceEquals(twin, region)
               ? region
               : region with { Origins = [.. region.Origins.Union(twin.Origins)] },
    ];
}
