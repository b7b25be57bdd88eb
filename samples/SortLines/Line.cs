using System.Buffers.Binary;
using Ppm;

namespace SortLines;

/// <summary>A line of the text, without its newline. Its first 8 bytes settle most comparisons on the spot.</summary>
internal readonly record struct Line(ulong Prefix, long Start, long Length)
{
    public static Line At(PArray<byte> text, long start, long length)
    {
        Span<byte> prefix = stackalloc byte[sizeof(ulong)];
        prefix.Clear();
        text.Slice(start, Math.Min(length, prefix.Length)).Read().CopyTo(prefix);
        return new(BinaryPrimitives.ReadUInt64BigEndian(prefix), start, length);
    }
}

/// <summary>Orders lines by their bytes, as the C locale does.</summary>
internal readonly struct ByBytes(PArray<byte> text) : IComparer<Line>
{
    public int Compare(Line x, Line y) => x.Prefix != y.Prefix ? (x.Prefix < y.Prefix ? -1 : 1) : CompareText(x, y);

    private int CompareText(Line x, Line y)
    {
        // In pieces, since a line may be longer than a span.
        long shared = Math.Min(x.Length, y.Length);
        for (long done = 0; done < shared; done += int.MaxValue)
        {
            long piece = Math.Min(shared - done, int.MaxValue);
            int order = text.Slice(x.Start + done, piece).Read()
                .SequenceCompareTo(text.Slice(y.Start + done, piece).Read());
            if (order != 0)
            {
                return order;
            }
        }

        return x.Length.CompareTo(y.Length);
    }
}
