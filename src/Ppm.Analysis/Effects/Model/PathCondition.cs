namespace Ppm.Analysis.Effects;

/// <summary>What is known on every path to a point, as a list that shares its tail with the points before it.</summary>
/// <param name="cause">The value that a branch tested, if the fact came from one.</param>
internal sealed class PathCondition(Fact fact, PathCondition? earlier, Poly? cause = null)
{
    private const int MaxFacts = 200;

    public Fact Fact { get; } = fact;

    public PathCondition? Earlier { get; } = earlier;

    public Poly? Cause { get; } = cause;

    private int Length { get; } = (earlier?.Length ?? 0) + 1;

    /// <summary>The latest facts, latest first.</summary>
    public static IEnumerable<Fact> Facts(PathCondition? path) =>
        Since(path, null).Take(MaxFacts).Select(link => link.Fact);

    public static IEnumerable<PathCondition> Since(PathCondition? path, PathCondition? ancestor)
    {
        for (var link = path; link != ancestor && link is not null; link = link.Earlier)
        {
            yield return link;
        }
    }

    public static PathCondition? Common(PathCondition? first, PathCondition? second)
    {
        while (first != second && first is { } one && second is { } other)
        {
            (first, second) = one.Length > other.Length ? (one.Earlier, second) : (first, other.Earlier);
        }

        return first == second ? first : null;
    }
}
