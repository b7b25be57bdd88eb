using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Rounds;

internal enum Model
{
    Ram,
    ExternalMemory,
    IdealCache,
}

/// <summary>Consecutive words of the memory that a round has changed.</summary>
internal readonly record struct Extent(long Start, int Length);

/// <summary>The memory as one simulation capsule sees it: writes are held back, and leave as a log.</summary>
internal abstract class Round<T> : IMemory<T>
    where T : unmanaged
{
    // A program that stays within its cache would otherwise never be saved, nor notice a cancellation.
    private const int MostSteps = 1 << 22;

    // Taken while in use, so a round that a fault cuts short is simply dropped.
    [ThreadStatic]
    private static Round<T>? idle;

    private readonly List<Extent> extents = [];
    private readonly List<T> loggedWords = [];
    private Model model;

    public long Length => Memory.Length;

    public ReadOnlySpan<Extent> Extents => CollectionsMarshal.AsSpan(extents);

    /// <summary>The new contents of the extents, one after the other.</summary>
    public ReadOnlySpan<T> Words => CollectionsMarshal.AsSpan(loggedWords);

    protected PArray<T> Memory { get; private set; }

    protected int WordsPerBlock { get; private set; }

    /// <summary>M/B, or fewer if a word takes several blocks.</summary>
    protected long BlocksInMemory { get; private set; }

    protected abstract bool IsFull { get; }

    public abstract T this[long index] { get; set; }

    public static Round<T> Begin(Model model, PArray<T> memory)
    {
        Round<T> round = idle?.model == model ? idle
            : model == Model.IdealCache ? new NeverEvictingCache<T>()
            : new WriteBuffer<T>();
        idle = null;
        round.model = model;
        round.Memory = memory;
        round.WordsPerBlock = Math.Max(1, Capsule.BlockBytes / Unsafe.SizeOf<T>());
        long bytes = Math.Min(Capsule.EphemeralBytes, 1 << 28);
        round.BlocksInMemory = Math.Max(1, bytes / (round.WordsPerBlock * Unsafe.SizeOf<T>()));
        return round;
    }

    /// <summary>
    /// Steps the program until the round is full, fills the log, and says whether the program goes on.
    /// </summary>
    public bool Run<TProgram>(ref TProgram program)
        where TProgram : struct, IProgram<T>
    {
        bool running;
        int stepsLeft = model == Model.Ram ? 1 : MostSteps;
        do
        {
            running = program.Step(this);
        }
        while (running && --stepsLeft > 0 && !IsFull);

        Drain();
        return running;
    }

    public void End()
    {
        extents.Clear();
        loggedWords.Clear();
        Memory = default;
        idle = this;
    }

    public abstract void Read(long start, Span<T> words);

    public abstract void Write(long start, ReadOnlySpan<T> words);

    /// <summary>Logs all that was written, and forgets the round.</summary>
    protected abstract void Drain();

    protected void Log(long start, ReadOnlySpan<T> words)
    {
        loggedWords.AddRange(words);
        if (extents is [.., var last] && last.Start + last.Length == start)
        {
            extents[^1] = last with { Length = last.Length + words.Length };
        }
        else
        {
            extents.Add(new Extent(start, words.Length));
        }
    }

    protected void CheckBounds(long start, int length)
    {
        if (start < 0 || start > Length - length)
        {
            ThrowOutOfBounds(start, length);
        }
    }

    private void ThrowOutOfBounds(long start, int length) => throw new ArgumentOutOfRangeException(
        nameof(start), $"The program accessed {length} word(s) at index {start} of a memory of {Length} words.");
}
