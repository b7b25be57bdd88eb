using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>The stable sort inside one capsule. It reads an element of the target only after writing it.</summary>
internal static class SortKernel<T, TComparer>
    where T : unmanaged
    where TComparer : struct, IComparer<T>
{
    private const int ShortestNaturalRun = 8;

    public static void Sort(ReadOnlySpan<T> source, Span<T> target, TComparer comparer)
    {
        if (typeof(TComparer) == typeof(DefaultOrder<T>) && RadixKey<T>.IsSupported
            && Ascending(source, comparer) < source.Length && Descending(source, comparer) < source.Length)
        {
            RadixSort<T>.Sort(source, target);
        }
        else
        {
            MergeRuns(source, target, comparer);
        }
    }

    /// <summary>
    /// A natural mergesort: a bucket of the samplesort arrives as sorted runs, and pays only to merge them.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public static void MergeRuns(ReadOnlySpan<T> source, Span<T> target, TComparer comparer)
    {
        using var spare = new EphemeralBuffer<T>(source.Length);
        using var boundsBuffer = new EphemeralBuffer<int>(source.Length / 4 + 4);
        Span<int> bounds = boundsBuffer.Span;
        Span<T> from = target, to = spare.Span;
        for (int runs = MakeRuns(source, target, bounds, comparer); runs > 1; runs = (runs + 1) / 2)
        {
            for (int run = 0; run < runs; run += 2)
            {
                int start = bounds[run], middle = bounds[run + 1], end = bounds[Math.Min(run + 2, runs)];
                MergeKernel<T, TComparer>.Merge(from[start..middle], from[middle..end], to[start..end], comparer);
                bounds[run / 2 + 1] = end;
            }

            var merged = to;
            to = from;
            from = merged;
        }

        if (from != target)
        {
            from.CopyTo(target);
        }
    }

    // Copies the source as sorted runs, notes where each ends, and returns their number.
    [MethodImpl(Kernel.Hot)]
    private static int MakeRuns(ReadOnlySpan<T> source, Span<T> target, Span<int> bounds, TComparer comparer)
    {
        int runs = 0;
        for (int start = bounds[0] = 0; start < source.Length; start = bounds[runs])
        {
            ReadOnlySpan<T> rest = source[start..];
            int ascending = Ascending(rest, comparer), length = ascending > 1 ? ascending : Descending(rest, comparer);
            if (length >= ShortestNaturalRun || rest.Length < 4)
            {
                rest[..length].CopyTo(target[start..]);
                if (length > ascending)
                {
                    target.Slice(start, length).Reverse();
                }

                bounds[++runs] = start + length;
                continue;
            }

            // Looking for a run costs a mispredicted branch, so after a failure several are made without looking.
            for (int end = start + Math.Min(rest.Length, 32); start + 4 <= end; bounds[++runs] = start += 4)
            {
                SortFour(source.Slice(start, 4), target.Slice(start, 4), ref comparer);
            }
        }

        return runs;
    }

    // Five comparisons and no branch. Whatever their outcomes, the four indices that are chosen differ.
    [MethodImpl(Kernel.Hot)]
    private static void SortFour(ReadOnlySpan<T> source, Span<T> target, ref TComparer comparer)
    {
        int least0 = -Precedes(source[1], source[0], ref comparer), most0 = least0 ^ 1;
        int least1 = 2 - Precedes(source[3], source[2], ref comparer), most1 = least1 ^ 1;
        int secondHasLeast = Precedes(source[least1], source[least0], ref comparer);
        int firstHasMost = Precedes(source[most1], source[most0], ref comparer);
        int earlier = Choose(secondHasLeast, least0, Choose(firstHasMost, least1, most0));
        int later = Choose(firstHasMost, most1, Choose(secondHasLeast, most0, least1));
        int swap = Precedes(source[later], source[earlier], ref comparer);
        target[3] = source[Choose(firstHasMost, most0, most1)];
        target[0] = source[Choose(secondHasLeast, least1, least0)];
        target[1] = source[Choose(swap, later, earlier)];
        target[2] = source[Choose(swap, earlier, later)];
    }

    // A mask: all ones for yes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Precedes(in T x, in T y, ref TComparer comparer) => comparer.Compare(x, y) >> 31;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Choose(int mask, int yes, int no) => no ^ ((yes ^ no) & mask);

    [MethodImpl(Kernel.Hot)]
    private static int Ascending(ReadOnlySpan<T> values, TComparer comparer)
    {
        int length = 1;
        while (length < values.Length && comparer.Compare(values[length], values[length - 1]) >= 0)
        {
            length++;
        }

        return length;
    }

    // Strictly so, since reversing equal keys would not be stable.
    [MethodImpl(Kernel.Hot)]
    private static int Descending(ReadOnlySpan<T> values, TComparer comparer)
    {
        int length = 1;
        while (length < values.Length && comparer.Compare(values[length], values[length - 1]) < 0)
        {
            length++;
        }

        return length;
    }
}
