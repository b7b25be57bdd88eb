using System.Runtime.ExceptionServices;

namespace Ppm;

/// <summary>
/// Parallel branches and loops. In a persistent method the lambdas are persistent code and capture by value. Every
/// branch runs even if another throws, and the leftmost exception wins. A plain run takes them from left to right.
/// </summary>
public static class Fork
{
    /// <summary>Runs two branches in parallel, and goes on when both have ended.</summary>
    public static void Join(Action left, Action right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        ExceptionDispatchInfo? first = null;
        Attempt(static branch => branch(), left, ref first);
        Attempt(static branch => branch(), right, ref first);
        first?.Throw();
    }

    /// <summary>Runs two branches in parallel, and returns both results.</summary>
    public static (TLeft, TRight) Join<TLeft, TRight>(Func<TLeft> left, Func<TRight> right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        (TLeft, TRight) results = default;
        Join(() => { results.Item1 = left(); }, () => { results.Item2 = right(); });
        return results;
    }

    /// <summary>
    /// Runs the body in parallel for each index from <paramref name="from"/> to before <paramref name="to"/>.
    /// </summary>
    public static void For(long from, long to, Action<long> body)
    {
        ArgumentNullException.ThrowIfNull(body);
        ExceptionDispatchInfo? first = null;
        for (long index = from; index < to; index++)
        {
            Attempt(body, index, ref first);
        }

        first?.Throw();
    }

    /// <summary>
    /// Halves a range until no part is longer than <paramref name="grain"/>, and runs the body on each part.
    /// </summary>
    public static void ForRange(long from, long to, long grain, Action<long, long> body)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(grain);
        ArgumentNullException.ThrowIfNull(body);
        ExceptionDispatchInfo? first = null;
        Visit(new(from, to, grain));
        first?.Throw();

        void Visit(Capsules.LoopRange range)
        {
            if (range.IsLeaf)
            {
                Attempt(static part => part.body(part.From, part.To), (body, range.From, range.To), ref first);
            }
            else if (!range.IsEmpty)
            {
                Visit(range.Left);
                Visit(range.Right);
            }
        }
    }

    private static void Attempt<T>(Action<T> branch, T argument, ref ExceptionDispatchInfo? first)
    {
        try
        {
            branch(argument);
        }
        catch (Exception exception)
        {
            first ??= ExceptionDispatchInfo.Capture(exception);
        }
    }
}
