using Ppm.Simulation;

namespace Ppm;

/// <summary>
/// What each simulated processor did: its capsules, restarts, death, steals and adoptions. Of a long run it holds the
/// last 200,000 of those.
/// </summary>
public sealed class Timeline
{
    internal Timeline(int processors, Moment[] moments, long forgotten, string? failure) =>
        (Processors, Moments, Forgotten, Failure) = (processors, moments, forgotten, failure);

    internal int Processors { get; }

    internal Moment[] Moments { get; }

    /// <summary>The number of earlier moments that did not fit.</summary>
    internal long Forgotten { get; }

    internal string? Failure { get; }

    /// <summary>
    /// A page that needs no other file, with a lane per processor. It quotes the source lines that it can read.
    /// </summary>
    public string ToHtml() => HtmlPage.Of(this);

    /// <summary>
    /// JSON in the Chrome trace event format, which Perfetto opens. One microsecond stands for one access.
    /// </summary>
    public string ToChromeTrace() => ChromeTrace.Of(this);
}
