using System.Runtime.InteropServices;

namespace Ppm.Rounds;

/// <summary>
/// A round of the RAM or of external memory: reads look in a buffer of writes first, and M/B accesses fill it.
/// </summary>
internal sealed class WriteBuffer<T> : Round<T>
    where T : unmanaged
{
    private readonly Dictionary<long, T> written = [];
    private readonly List<long> order = [];
    private long accesses;

    protected override bool IsFull => accesses >= BlocksInMemory;

    public override T this[long index]
    {
        get
        {
            CountAccess(index, 1);
            return written.TryGetValue(index, out T word) ? word : Memory[index];
        }

        set => Write(index, new ReadOnlySpan<T>(in value));
    }

    public override void Read(long start, Span<T> words)
    {
        CountAccess(start, words.Length);
        Memory.Slice(start, words.Length).Read().CopyTo(words);
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = written.GetValueOrDefault(start + i, words[i]);
        }
    }

    public override void Write(long start, ReadOnlySpan<T> words)
    {
        CountAccess(start, words.Length);
        for (int i = 0; i < words.Length; i++)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(written, start + i, out bool known) = words[i];
            if (!known)
            {
                order.Add(start + i);
            }
        }
    }

    protected override void Drain()
    {
        foreach (long index in order)
        {
            written.Remove(index, out T word);
            Log(index, new ReadOnlySpan<T>(in word));
        }

        order.Clear();
        accesses = 0;
    }

    private void CountAccess(long start, int length)
    {
        CheckBounds(start, length);
        accesses += length <= WordsPerBlock ? 1 : (length + WordsPerBlock - 1) / WordsPerBlock;
    }
}
