using System.Diagnostics;

namespace Ppm.Simulation;

/// <summary>The steps and the time that an exploration may take. Each phase may go up to a share of both.</summary>
internal sealed class Budget(ExploreOptions options)
{
    /// <summary>What making a machine and calling the scenario is reckoned to cost.</summary>
    public const int StepsPerMachine = 300;

    private readonly long started = Stopwatch.GetTimestamp();

    public long Steps { get; set; }

    /// <summary>The option that has last cut a phase short, if any has.</summary>
    public string? Reached { get; private set; }

    public bool Allows(double share)
    {
        string? limit = Steps >= share * options.MaxSteps ? nameof(options.MaxSteps)
            : options.TimeLimit > TimeSpan.Zero
                && Stopwatch.GetElapsedTime(started).TotalSeconds >= share * options.TimeLimit.TotalSeconds
                ? nameof(options.TimeLimit)
            : null;
        Reached = limit ?? Reached;
        return limit is null;
    }
}
