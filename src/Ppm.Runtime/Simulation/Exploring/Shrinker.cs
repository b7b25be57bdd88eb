namespace Ppm.Simulation;

/// <summary>Makes a failing history as short as it can.</summary>
internal static class Shrinker
{
    private const double SharePerSearch = 0.1;
    private const int SmallTotal = 4;

    /// <summary>Drops deviations while the history still fails, and then searches for another that has fewer.</summary>
    public static List<Deviation> Shrink(Trials trials, List<Deviation> failure, ExploreOptions options)
    {
        for (List<Deviation>? shorter = failure; shorter is not null;)
        {
            failure = shorter;
            shorter = Drop(trials, failure) ?? SearchBelow(trials, Tally.Of(failure), options);
        }

        return failure;
    }

    private static List<Deviation>? Drop(Trials trials, List<Deviation> failure)
    {
        for (int count = (failure.Count + 1) / 2; count > 0; count = count > 4 ? count / 2 : count - 1)
        {
            for (int start = 0; start < failure.Count && trials.Budget.Allows(1); start += count > 4 ? count : 1)
            {
                foreach (var cue in (Cue[])[Cue.PlaceInOrder, Cue.Place])
                {
                    var script = new Script(failure.Take(start).Concat(failure.Skip(start + count)), trials.MaxSteps)
                    {
                        Cue = cue,
                    };
                    if (trials.Fails(script))
                    {
                        return script.Taken;
                    }
                }
            }
        }

        return null;
    }

    private static List<Deviation>? SearchBelow(Trials trials, Tally tally, ExploreOptions options)
    {
        // A death often does no more than a switch would, and then it is not to blame.
        Tally[] withSwitch = options.MaxSwitches == 0 ? [] : [tally.Add(Act.HardFault, -1).Add(Act.Switch)];
        var smaller = tally.Levels()
            .Where(level => level != tally && level.Total <= SmallTotal)
            .Concat(((Act[])[Act.HardFault, Act.SoftFault, Act.Switch]).Select(act => tally.Add(act, -1)))
            .Concat(withSwitch)
            .Where(level =>
                level is { SoftFaults: >= 0 and <= ExploreOptions.MostFaults, HardFaults: >= 0, Switches: >= 0 });
        foreach (var level in smaller.Distinct())
        {
            double share = Math.Min(1, ((double)trials.Budget.Steps / options.MaxSteps) + SharePerSearch);
            if (trials.Budget.Allows(share) && trials.Search(level, share).Failure is { } failure)
            {
                return failure;
            }
        }

        return null;
    }
}
