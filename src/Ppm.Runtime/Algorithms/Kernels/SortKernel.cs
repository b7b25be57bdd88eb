using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>The stable sort inside one capsule. It reads an element of the target only after writing it.</summary>
internal static class SortKernel<T, TComparer>
    where T : unmanaged
    where TComparer : struct, IComparer<T>
{
    private const int ShortestRun = 8;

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

    /// <summary>A natural mergesort: a bucket of the samplesort arrives as sorted runs, and pays only to merge them.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void MergeRuns(ReadOnlySpan<T> source, Span<T> target, TComparer comparer)
    {
        using var spare = new EphemeralBuffer<T>(source.Length);
        using var boundsBuffer = new EphemeralBuffer<int>(source.Length / ShortestRun + 2);
        Span<int> bounds = boundsBuffer.Span;
        Span<T> from = target, to = spare.Span;
        int runs = 0;
        for (bounds[0] = 0; bounds[runs] < source.Length; runs++)
        {
            bounds[runs + 1] = bounds[runs] + CopyRun(source[bounds[runs]..], from[bounds[runs]..], comparer);
        }

        for (; runs > 1; runs = (runs + 1) / 2)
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

    // Copies the run with which the source starts, in order, and lengthens it by insertion if it is short.
    [MethodImpl(Kernel.Hot)]
    private static int CopyRun(ReadOnlySpan<T> source, Span<T> target, TComparer comparer)
    {
        int length = Ascending(source, comparer);
        bool descends = length == 1;
        length = descends ? Descending(source, comparer) : length;
        source[..length].CopyTo(target);
        if (descends)
        {
            target[..length].Reverse();
        }

        for (; length < Math.Min(ShortestRun, source.Length); length++)
        {
            int hole = length;
            for (; hole > 0 && comparer.Compare(source[length], target[hole - 1]) < 0; hole--)
            {
                target[hole] = target[hole - 1];
            }

            target[hole] = source[length];
        }

        return length;
    }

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
