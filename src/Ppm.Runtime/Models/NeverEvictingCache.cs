using System.Runtime.InteropServices;

namespace Ppm.Rounds;

/// <summary>
/// A round of the ideal cache: it ends when 2M/B blocks have been touched, of which an ideal cache misses at least
/// half.
/// </summary>
internal sealed class NeverEvictingCache<T> : Round<T>
    where T : unmanaged
{
    private readonly Dictionary<long, int> lineOfBlock = [];
    private readonly List<(long Start, bool Dirty)> lines = [];
    private readonly List<T> contents = [];

    protected override bool IsFull => lines.Count >= 2 * BlocksInMemory;

    public override T this[long index]
    {
        get
        {
            CheckBounds(index, 1);
            return RestOfLine(index, dirty: false)[0];
        }

        set
        {
            CheckBounds(index, 1);
            RestOfLine(index, dirty: true)[0] = value;
        }
    }

    public override void Read(long start, Span<T> words)
    {
        CheckBounds(start, words.Length);
        for (int done = 0; done < words.Length;)
        {
            done += CopyWhatFits(RestOfLine(start + done, dirty: false), words[done..]);
        }
    }

    public override void Write(long start, ReadOnlySpan<T> words)
    {
        CheckBounds(start, words.Length);
        for (int done = 0; done < words.Length;)
        {
            done += CopyWhatFits(words[done..], RestOfLine(start + done, dirty: true));
        }
    }

    protected override void Drain()
    {
        for (int line = 0; line < lines.Count; line++)
        {
            if (lines[line] is (var start, Dirty: true))
            {
                Log(start, Contents(line)[..BlockLength(start)]);
            }
        }

        lineOfBlock.Clear();
        lines.Clear();
        contents.Clear();
    }

    private static int CopyWhatFits(ReadOnlySpan<T> source, Span<T> target)
    {
        int length = Math.Min(source.Length, target.Length);
        source[..length].CopyTo(target);
        return length;
    }

    // The cached words from an index to the end of its block.
    private Span<T> RestOfLine(long index, bool dirty)
    {
        var (block, offset) = Math.DivRem(index, WordsPerBlock);
        if (!lineOfBlock.TryGetValue(block, out int line))
        {
            lineOfBlock[block] = line = Load(index - offset);
        }

        CollectionsMarshal.AsSpan(lines)[line].Dirty |= dirty;
        return Contents(line)[(int)offset..];
    }

    private int Load(long start)
    {
        int line = lines.Count;
        lines.Add((start, false));
        CollectionsMarshal.SetCount(contents, checked(lines.Count * WordsPerBlock));
        Memory.Slice(start, BlockLength(start)).Read().CopyTo(Contents(line));
        return line;
    }

    private Span<T> Contents(int line) =>
        CollectionsMarshal.AsSpan(contents).Slice(line * WordsPerBlock, WordsPerBlock);

    // The last block may be short.
    private int BlockLength(long start) => (int)Math.Min(WordsPerBlock, Length - start);
}
