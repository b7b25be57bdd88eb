using System.Numerics;

namespace Ppm.Simulation;

/// <summary>
/// One call of the explorer: no fault, then each single fault, then the search, then random histories.
/// </summary>
internal sealed class Exploration(Scenario scenario, ExploreOptions options)
{
    // The share of the budget at which each phase gives way to the next.
    private const double SingleFaultsShare = 0.35;
    private const double SearchShare = 0.8;
    private const int LeastRandomRuns = 3;

    private readonly Budget budget = new(options);
    private readonly List<string> coverage = [];
    private readonly List<long> faultPoints = [];
    private readonly Tally bounds = options.Processors == 1
        ? new(options.MaxSoftFaults, 0, 0)
        : new(options.MaxSoftFaults, options.MaxHardFaults, options.MaxSwitches ?? Tally.Unbounded);

    private bool isExhaustive = true;
    private int states;

    public ExplorationResult Run()
    {
        var plain = new Script([], Director.LongestRun);
        var expected = scenario.RunReference(plain);
        if (plain.WasEndless)
        {
            throw new PpmException(
                $"The scenario is too long to explore: it has not ended after {Director.LongestRun:N0} steps without "
                + "faults. If it is no endless loop, give it a smaller input, or run it on Machine.Simulate.");
        }

        var trials = new Trials(scenario, expected, plain.Step, budget);
        var failure = expected.Exception is not null
            || trials.Fails(new Script([], trials.MaxSteps) { FaultPoints = faultPoints })
            ? []
            : TrySingleFaults(trials) ?? TrySearches(trials) ?? TryRandomRuns(trials, plain.Step);
        var result = new ExplorationResult { Histories = trials.Histories + 1, States = states };
        if (failure is null)
        {
            return result with { IsExhaustive = isExhaustive, Coverage = CoverageOf(plain.Step) };
        }

        failure = Shrinker.Shrink(new(scenario, expected, plain.Step, new(options)), failure, options);
        result = result with { Coverage = $"It was found in history {result.Histories:N0}, on {Processors()}." };
        result = Story.Tell(scenario, failure, trials.MaxSteps).Judge(expected, result);
        return !result.Passed ? result : result with
        {
            Replay = ReplayText.Of(scenario.Options, failure),
            Story = $"Failed with {Tally.Of(failure)}, but not when that history was run again. The scenario must keep "
                + "no state between its calls, and return nothing that a clock or chance decides.",
        };
    }

    private List<Deviation>? TrySingleFaults(Trials trials)
    {
        Act[] acts = [.. bounds.SoftFaults > 0
            ? [Act.SoftFault]
            : (Act[])[], .. bounds.HardFaults > 0 ? [Act.HardFault] : (Act[])[]];

        // This stride visits every point, and spreads them evenly if the budget ends first.
        long stride = (long)(faultPoints.Count * 0.618) + 1;
        while (BigInteger.GreatestCommonDivisor(stride, faultPoints.Count) > 1)
        {
            stride++;
        }

        int tried = 0;
        for (; tried < faultPoints.Count && acts.Length > 0 && budget.Allows(SingleFaultsShare); tried++)
        {
            foreach (var act in acts)
            {
                var script = new Script(
                    [new(faultPoints[(int)(tried * stride % faultPoints.Count)], act)], trials.MaxSteps);
                if (trials.Fails(script))
                {
                    return script.Taken;
                }
            }
        }

        if (acts.Length > 0)
        {
            string faults = string.Join(
                " and ", acts.Select(act => act == Act.SoftFault ? "a soft fault" : "a hard fault"));
            coverage.Add(
                $"{faults} at {(tried == faultPoints.Count ? "each" : $"{tried:N0}")} of {faultPoints.Count:N0} points");
        }

        return null;
    }

    // Small bounds come first, so that a failure is found small and a search that is cut short has covered something.
    private List<Deviation>? TrySearches(Trials trials)
    {
        Tally? searched = null;
        foreach (var level in bounds.Levels())
        {
            var (failure, isComplete, count) = trials.Search(level, SearchShare);
            (states, isExhaustive) = (Math.Max(states, count), isComplete);
            if (failure is not null)
            {
                return failure;
            }

            if (!isComplete)
            {
                coverage.Add($"some histories with up to {level} ({count:N0} states)");
                break;
            }

            if (searched is not null)
            {
                coverage.RemoveAt(coverage.Count - 1);
            }

            searched = level;
            coverage.Add($"every history with up to {level} ({count:N0} states)");
        }

        return null;
    }

    private List<Deviation>? TryRandomRuns(Trials trials, long length)
    {
        int runs = 0;
        for (; runs < options.RandomRuns && (runs < LeastRandomRuns || budget.Allows(1)); runs++)
        {
            var walk = new RandomWalk(
                Dice.Mix((ulong)options.Seed, runs), bounds, Math.Max(length, 1), trials.MaxSteps);
            if (trials.Fails(walk))
            {
                return walk.Taken;
            }
        }

        coverage.Add($"{runs:N0} random histories");
        return null;
    }

    private string Processors() => options.Processors == 1 ? "1 processor" : $"{options.Processors} processors";

    private string CoverageOf(long length) => length == 0
        ? "The scenario runs no persistent call, so nothing could fault."
        : string.Join(
            Environment.NewLine,
            [
                $"Covered, on {Processors()}:",
                .. coverage.Select(part => $"  {part}"),
                isExhaustive
                    ? "The search is exhaustive within these bounds."
                    : $"The search is not exhaustive: it stopped at ExploreOptions.{budget.Reached}.",
            ]);
}
