namespace Ppm;

/// <summary>What <see cref="FaultExplorer"/> has found, and what it has covered.</summary>
public sealed record ExplorationResult
{
    internal ExplorationResult()
    {
    }

    /// <summary>Whether every history that was tried gave the fault-free result.</summary>
    public bool Passed => Replay is null;

    /// <summary>The failing history, for <see cref="FaultExplorer.Replay"/>; null if there is none.</summary>
    public string? Replay { get; internal init; }

    /// <summary>What the scenario threw in the failing history, if it threw.</summary>
    public Exception? Exception { get; internal init; }

    /// <summary>The picture of the failing history; null if there is none.</summary>
    public Timeline? Timeline { get; internal init; }

    /// <summary>Whether it passed every history within the bounds of the options.</summary>
    public bool IsExhaustive { get; internal init; }

    /// <summary>The histories that were run, each to its end or to a state that had been searched before.</summary>
    public long Histories { get; internal init; }

    /// <summary>The distinct states of the largest search.</summary>
    public long States { get; internal init; }

    /// <summary>What was tried, in words.</summary>
    public string Coverage { get; internal init; } = "";

    internal string Story { get; init; } = "Passed.";

    /// <summary>The failing story with its source lines, if there is one, and what was covered.</summary>
    public override string ToString() => $"{Story}{Environment.NewLine}{Coverage}";
}
