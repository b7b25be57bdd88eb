using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>A key with its position among the sorted subarrays. The position breaks ties between equal keys.</summary>
internal readonly record struct Sample<T>(T Key, long Position)
    where T : unmanaged;

/// <summary>Orders samples by key alone.</summary>
internal readonly struct SampleOrder<T, TComparer>(TComparer comparer) : IComparer<Sample<T>>
    where T : unmanaged
    where TComparer : unmanaged, IComparer<T>
{
    public int Compare(Sample<T> x, Sample<T> y) => comparer.Compare(x.Key, y.Key);
}

/// <summary>One sorted subarray of the samplesort. A pivot's rank is the number of keys that precede it.</summary>
internal readonly struct Subarray<T, TComparer>(PArray<T> all, long index, long length, TComparer comparer)
    where T : unmanaged
    where TComparer : unmanaged, IComparer<T>
{
    private const int Leap = 16;

    private readonly long firstPosition = index * length;

    public PArray<T> Keys { get; } = all.Part(index, length);

    /// <summary>Ranks one pivot by binary search.</summary>
    public long Rank(Stretch stretch, Sample<T> pivot)
    {
        var (low, high) = stretch;
        while (low < high)
        {
            long middle = low + (high - low) / 2;
            (low, high) = Precedes(Keys[middle], middle, pivot) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Ranks sorted pivots in one pass. Whatever the comparer answers, the ranks ascend.</summary>
    [MethodImpl(Kernel.Hot)]
    public void RankAll(Stretch stretch, ReadOnlySpan<Sample<T>> pivots, Span<long> ranks)
    {
        ReadOnlySpan<T> keys = Keys.Between(stretch.Start, stretch.End).Read();
        for (int j = 0, i = 0; j < pivots.Length; j++)
        {
            Sample<T> pivot = pivots[j];
            while (i + Leap < keys.Length && Precedes(keys[i + Leap], stretch.Start + i + Leap, pivot))
            {
                i += Leap;
            }

            while (i < keys.Length && Precedes(keys[i], stretch.Start + i, pivot))
            {
                i++;
            }

            ranks[j] = stretch.Start + i;
        }
    }

    // Only "less than" is ever asked, later key first, so a comparer that never returns 0 works too.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Precedes(T key, long i, Sample<T> pivot) => firstPosition + i < pivot.Position
        ? comparer.Compare(pivot.Key, key) >= 0
        : comparer.Compare(key, pivot.Key) < 0;
}
