namespace Ppm.Simulation;

/// <summary>Runs histories of a scenario whose fault-free outcome is known, and pays for them.</summary>
/// <param name="scenario">The scenario.</param>
/// <param name="expected">Its fault-free outcome.</param>
/// <param name="length">The steps of its fault-free history.</param>
/// <param name="budget">What pays.</param>
internal sealed class Trials(Scenario scenario, Outcome expected, long length, Budget budget)
{
    public Budget Budget { get; } = budget;

    /// <summary>The length past which a history counts as endless.</summary>
    public long MaxSteps { get; } = (20 * length) + 200_000;

    public long Histories { get; private set; }

    public bool Fails(Director director)
    {
        var outcome = scenario.Run(director);
        Histories++;
        Budget.Steps += director.Step + Budget.StepsPerMachine;
        return outcome.Fails(expected);
    }

    /// <summary>Searches all histories within bounds, until one fails or a share of the budget is spent.</summary>
    public (List<Deviation>? Failure, bool IsComplete, int States) Search(Tally bounds, double share)
    {
        // The checkers cannot go back in time. What they would find here shows as a wrong result.
        var options = scenario.Options with { Checks = CheckLevel.None };
        var search = new Search(bounds, mayRace: scenario.Options.Checks == CheckLevel.None, MaxSteps, Budget, share);
        List<Deviation>? failure = null;
        do
        {
            Budget.Steps += Budget.StepsPerMachine;
            if (scenario.Run(search, options).Fails(expected) && !search.IsCutOff)
            {
                // Undoing leaves what a [Commit] method did outside the machine, so only a fresh run is proof.
                var proof = new Script(search.Taken, MaxSteps);
                failure = Fails(proof) ? proof.Taken : null;
            }
        }
        while (failure is null && search.Next());

        Histories += search.Histories;
        return (failure, failure is null && !search.IsOutOfBudget, search.States);
    }
}
