using Ppm.Simulation;

namespace Ppm;

/// <summary>
/// Runs a scenario under many faults and schedules, and compares each result with the fault-free one.
/// </summary>
/// <remarks>
/// A scenario makes its data on the machine that it is given, runs its calls, and returns all that must be the same
/// in every history. Results are compared by their contents, those of handles and collections included. A scenario
/// that throws has failed.
/// </remarks>
public static class FaultExplorer
{
    /// <summary>Looks for a history in which the scenario fails, and shrinks the first that it finds.</summary>
    /// <param name="scenario">It is called many times, each time with a new machine.</param>
    /// <param name="options">The machine, and the bounds of the search.</param>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its range.</exception>
    /// <exception cref="PpmException">The scenario is too long to explore.</exception>
    public static ExplorationResult Explore<TResult>(Func<Machine, TResult> scenario, ExploreOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        options ??= new();
        options.Validate();
        return new Exploration(new(machine => scenario(machine), options.ToSimulation()), options).Run();
    }

    /// <summary>Runs one history on this thread, where a debugger can follow it, and then the fault-free one.</summary>
    /// <param name="scenario">The scenario that was explored.</param>
    /// <param name="replay">The <see cref="ExplorationResult.Replay"/> of a failure.</param>
    /// <exception cref="ArgumentException">The text is not a replay string.</exception>
    public static ExplorationResult Replay<TResult>(Func<Machine, TResult> scenario, string replay)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(replay);
        var (options, deviations) = ReplayText.Parse(replay);
        return Story.Replay(new(machine => scenario(machine), options), deviations);
    }
}
