namespace Ppm.Tests;

/// <summary>Runs a program on a plain array, and gives its cost in each of the three source models.</summary>
internal sealed class SourceMachine(long[] contents) : IMemory<long>
{
    private readonly List<long> trace = [];

    public long Length => contents.Length;

    public long Steps { get; private set; }

    public long Accesses => trace.Count;

    public long this[long index]
    {
        get => contents[Touch(index)];
        set => contents[Touch(index)] = value;
    }

    public void Read(long start, Span<long> words) => contents.AsSpan(Touch(start), words.Length).CopyTo(words);

    public void Write(long start, ReadOnlySpan<long> words) => words.CopyTo(contents.AsSpan(Touch(start)));

    public TProgram Run<TProgram>(TProgram program)
        where TProgram : struct, IProgram<long>
    {
        for (Steps = 1; program.Step(this); Steps++)
        {
        }

        return program;
    }

    /// <summary>The misses of an ideal cache, which evicts the block whose next use is furthest away.</summary>
    public long IdealMisses(long wordsPerBlock, long blocks)
    {
        var nextUse = new int[trace.Count];
        var seen = new Dictionary<long, int>();
        for (int time = trace.Count - 1; time >= 0; time--)
        {
            nextUse[time] = seen.GetValueOrDefault(trace[time] / wordsPerBlock, trace.Count + time);
            seen[trace[time] / wordsPerBlock] = time;
        }

        // A cached block is known by the time of its next use.
        var cache = new SortedSet<int>();
        long misses = 0;
        for (int time = 0; time < trace.Count; time++)
        {
            if (!cache.Remove(time) && ++misses > blocks)
            {
                cache.Remove(cache.Max);
            }

            cache.Add(nextUse[time]);
        }

        return misses;
    }

    private int Touch(long index)
    {
        trace.Add(index);
        return (int)index;
    }
}
