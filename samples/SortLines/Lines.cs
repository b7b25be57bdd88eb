using Ppm;

namespace SortLines;

/// <summary>The persistent part of the sort. The text is empty or ends in a newline.</summary>
internal static partial class Lines
{
    private const long BytesPerPart = 1 << 20;
    private const long LinesPerPart = 1 << 14;

    [Persistent]
    public static PArray<Line> Split(PArray<byte> text)
    {
        long parts = (text.Length + BytesPerPart - 1) / BytesPerPart;
        var counts = PArray.Scratch<long>(parts);
        var ends = PArray.Scratch<long>(parts);
        Fork.For(0, parts, part => { counts[part] = PartOf(text, part, BytesPerPart).Read().Count((byte)'\n'); });
        Algorithms.PrefixSum(counts, ends);

        var lines = PArray.Allocate<Line>(parts == 0 ? 0 : ends[parts - 1]);
        Fork.For(0, parts, part =>
        {
            // The prefix sum gives each part a range of its own.
#pragma warning disable PPM003
            FindLines(text, part, lines.Slice(ends[part] - counts[part], counts[part]));
#pragma warning restore PPM003
        });
        return lines;
    }

    [Persistent]
    public static PArray<Line> Sort(PArray<byte> text, PArray<Line> lines)
    {
        var sorted = PArray.Allocate<Line>(lines.Length);
        Algorithms.SampleSort(lines, sorted, new ByBytes(text));
        PArray.Free(lines);
        return sorted;
    }

    [Persistent]
    public static PArray<byte> Join(PArray<byte> text, PArray<Line> lines)
    {
        long parts = (lines.Length + LinesPerPart - 1) / LinesPerPart;
        var sizes = PArray.Scratch<long>(parts);
        var ends = PArray.Scratch<long>(parts);
        Fork.For(0, parts, part => { sizes[part] = SizeOf(PartOf(lines, part, LinesPerPart).Read()); });
        Algorithms.PrefixSum(sizes, ends);

        var result = PArray.Allocate<byte>(text.Length);
        Fork.For(0, parts, part =>
        {
            // The prefix sum gives each part a range of its own.
#pragma warning disable PPM003
            CopyLines(
                text, PartOf(lines, part, LinesPerPart).Read(), result.Slice(ends[part] - sizes[part], sizes[part]));
#pragma warning restore PPM003
        });
        return result;
    }

    /// <summary>One of the equal parts of an array, of which the last may be shorter.</summary>
    public static PArray<T> PartOf<T>(PArray<T> array, long part, long size) where T : unmanaged =>
        array.Slice(part * size, Math.Min(size, array.Length - (part * size)));

    /// <summary>Finds the lines that end in a part of the text.</summary>
    private static void FindLines(PArray<byte> text, long part, PArray<Line> lines)
    {
        var bytes = PartOf(text, part, BytesPerPart).Read();
        long start = lines.Length == 0 ? 0 : StartOfFirstLine(text, part);
        int searched = 0;
        for (long line = 0; line < lines.Length; line++)
        {
            searched += bytes[searched..].IndexOf((byte)'\n') + 1;
            long next = (part * BytesPerPart) + searched;
            lines[line] = Line.At(text, start, next - 1 - start);
            start = next;
        }
    }

    private static long StartOfFirstLine(PArray<byte> text, long part)
    {
        for (long earlier = part - 1; earlier >= 0; earlier--)
        {
            if (PartOf(text, earlier, BytesPerPart).Read().LastIndexOf((byte)'\n') is var newline and >= 0)
            {
                return (earlier * BytesPerPart) + newline + 1;
            }
        }

        return 0;
    }

    private static long SizeOf(ReadOnlySpan<Line> lines)
    {
        long size = 0;
        foreach (var line in lines)
        {
            size += line.Length + 1;
        }

        return size;
    }

    private static void CopyLines(PArray<byte> text, ReadOnlySpan<Line> lines, PArray<byte> result)
    {
        long written = 0;
        foreach (var line in lines)
        {
            for (long done = 0; done <= line.Length; done += int.MaxValue)
            {
                long piece = Math.Min(line.Length + 1 - done, int.MaxValue);
                text.Slice(line.Start + done, piece).Read().CopyTo(result.Slice(written + done, piece).Write());
            }

            written += line.Length + 1;
        }
    }
}
