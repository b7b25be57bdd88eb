using System.Collections.Concurrent;

namespace Ppm.Storage.Tests.Support;

/// <summary>
/// The persistent code that the tests run. A test watches or disturbs it through a hook with a name of its own.
/// </summary>
internal static partial class Jobs
{
    private static readonly ConcurrentDictionary<string, Action<long>> Hooks = new();

    public static Hook OnVisit(string name, Action<long> action)
    {
        Hooks[name] = action;
        return new(name);
    }

    [Commit]
    public static void Visit(string hook, long index) => Hooks.GetValueOrDefault(hook)?.Invoke(index);

    /// <summary>Visits 0 to count - 1 in parallel, and returns their sum.</summary>
    [Persistent]
    public static long VisitAll(string hook, long count) => VisitRange(hook, 0, count);

    [Persistent]
    public static void VisitInTurn(string hook, long count)
    {
        for (long index = 0; index < count; index++)
        {
            Visit(hook, index);
        }
    }

    [Persistent]
    public static long Fib(int n)
    {
        if (n < 2)
        {
            return n;
        }

        var (a, b) = Fork.Join(() => Fib(n - 1), () => Fib(n - 2));
        return a + b;
    }

    [Persistent]
    public static void Raise(PCell<long> counter, int times)
    {
        for (int i = 0; i < times; i++)
        {
            long old = Load(counter);
            counter.Value = old + 1;
        }
    }

    [Persistent]
    public static long Commits(long count)
    {
        long sum = 0;
        for (long i = 0; i < count; i++)
        {
            sum += i;
            Capsule.Commit();
        }

        return sum;
    }

    [Persistent]
    public static long UseScratch(int calls, long bytes)
    {
        long sum = 0;
        for (int i = 0; i < calls; i++)
        {
            sum += ThroughScratch(i, bytes);
        }

        return sum;
    }

    [Persistent]
    public static long ThroughScratch(long value, long bytes)
    {
        var scratch = PArray.Scratch<long>(bytes / sizeof(long));
        scratch[scratch.Length - 1] = value;
        Capsule.Commit();
        return scratch[scratch.Length - 1];
    }

    [Persistent]
    public static long TakeOrGiveUp(long bytes, bool isScratch)
    {
        try
        {
            return (isScratch ? PArray.Scratch<byte>(bytes) : PArray.Allocate<byte>(bytes)).Length;
        }
        catch (Exception)
        {
            return -1;
        }
    }

    [Persistent]
    public static long Runaway(long depth) => Runaway(depth + 1) + 1;

    [Persistent]
    public static string Greet(string hook, string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Visit(hook, 0);
        return $"Hello, {name}";
    }

    [Persistent]
    public static long First(string hook, PArray<long> values)
    {
        Visit(hook, 0);
        return values[0];
    }

    [Persistent]
    private static long VisitRange(string hook, long from, long to)
    {
        if (to - from == 1)
        {
            Visit(hook, from);
            return from;
        }

        long middle = (from + to) / 2;
        var (left, right) = Fork.Join(() => VisitRange(hook, from, middle), () => VisitRange(hook, middle, to));
        return left + right;
    }

    [Commit]
    private static long Load(PCell<long> cell) => cell.Value;

    public readonly struct Hook(string name) : IDisposable
    {
        public void Dispose() => Hooks.TryRemove(name, out _);
    }
}
