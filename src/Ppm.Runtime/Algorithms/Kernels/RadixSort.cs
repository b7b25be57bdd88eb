using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Kernels;

/// <summary>
/// A stable sort of primitive numbers. Two counting passes order them by the leading bits in which they differ, enough
/// bits that few keys share them. The groups that are still out of order are then sorted in the same way.
/// </summary>
internal static class RadixSort<T>
    where T : unmanaged
{
    private const int MaxDigitBits = 11;
    private const int InsertionLength = 24;

    public static void Sort(ReadOnlySpan<T> source, Span<T> target)
    {
        using var spare = new EphemeralBuffer<T>(source.Length);
        Sort(source, target[..source.Length], spare.Span, isGroup: false);
    }

    // The source may be the target itself.
    private static void Sort(ReadOnlySpan<T> source, Span<T> target, Span<T> spare, bool isGroup)
    {
        if (source.Length <= InsertionLength)
        {
            source.CopyTo(target);
            InsertionSort(target);
            return;
        }

        // With seven bits more than log n, about one random key in 100 shares its leading bits with another.
        var (least, most) = Extremes(source);
        int differingBits = 64 - BitOperations.LeadingZeroCount(RadixKey<T>.Of(most) - RadixKey<T>.Of(least));
        int wantedBits = Math.Min(differingBits, BitOperations.Log2((uint)source.Length) + 7);
        int digitBits = Math.Min(MaxDigitBits, (wantedBits + 1) / 2);
        var low = new Digit(RadixKey<T>.Of(least), Math.Max(0, differingBits - 2 * digitBits), (1u << digitBits) - 1);
        if (RadixKey<T>.IsFloat && !isGroup)
        {
            // A float's leading bits are its exponent, which varies little, so the range is first cut into equal steps.
            double origin = RadixKey<T>.AsDouble(least);
            double scale = ((1 << (2 * digitBits)) - 1) / (RadixKey<T>.AsDouble(most) - origin);
            low = double.IsNormal(scale) ? low with { Shift = 0, Origin = origin, Scale = scale } : low;
        }

        var high = low with { Shift = low.Shift + digitBits };

        Span<int> lowStarts = stackalloc int[1 << digitBits];
        Span<int> highStarts = stackalloc int[1 << digitBits];
        Count(source, low, lowStarts, high, highStarts, target);
        Scatter(source, spare, low, lowStarts);
        Scatter(spare[..source.Length], target, high, highStarts);
        if (low.Shift > 0 || low.Scale > 0)
        {
            SortGroups(target, spare, low with { Mask = uint.MaxValue });
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static (T Least, T Most) Extremes(ReadOnlySpan<T> values)
    {
        T least = values[0], most = least;
        if (Vector<T>.IsSupported && values.Length >= Vector<T>.Count)
        {
            Vector<T> lows = new(values[^Vector<T>.Count..]), highs = lows;
            foreach (var vector in MemoryMarshal.Cast<T, Vector<T>>(values))
            {
                (lows, highs) = (Vector.Min(lows, vector), Vector.Max(highs, vector));
            }

            // A NaN has taken over its lane, and hides the other values there.
            if (Vector.IsNaN(highs) == Vector<T>.Zero)
            {
                for (int lane = 0; lane < Vector<T>.Count; lane++)
                {
                    least = Precedes(lows[lane], least) ? lows[lane] : least;
                    most = Precedes(most, highs[lane]) ? highs[lane] : most;
                }

                return (least, most);
            }
        }

        foreach (T value in values)
        {
            (least, most) = (Precedes(value, least) ? value : least, Precedes(most, value) ? value : most);
        }

        return (least, most);
    }

    [MethodImpl(Kernel.Hot)]
    private static void Count(
        ReadOnlySpan<T> values, Digit low, Span<int> lowStarts, Digit high, Span<int> highStarts, Span<T> target)
    {
        ref int lowCounts = ref lowStarts[0], highCounts = ref highStarts[0];
        ref T first = ref MemoryMarshal.GetReference(values);
        nint i = 0;
        for (; i + 4 <= values.Length; i += 4)
        {
            // This pass leaves the memory idle, so it is the time to fetch the target.
            CacheLine.Prefetch(ref Unsafe.Add(ref MemoryMarshal.GetReference(target), i));
            T a = Unsafe.Add(ref first, i), b = Unsafe.Add(ref first, i + 1);
            T c = Unsafe.Add(ref first, i + 2), d = Unsafe.Add(ref first, i + 3);
            Unsafe.Add(ref lowCounts, low.Of(a))++;
            Unsafe.Add(ref highCounts, high.Of(a))++;
            Unsafe.Add(ref lowCounts, low.Of(b))++;
            Unsafe.Add(ref highCounts, high.Of(b))++;
            Unsafe.Add(ref lowCounts, low.Of(c))++;
            Unsafe.Add(ref highCounts, high.Of(c))++;
            Unsafe.Add(ref lowCounts, low.Of(d))++;
            Unsafe.Add(ref highCounts, high.Of(d))++;
        }

        foreach (T value in values[(int)i..])
        {
            Unsafe.Add(ref lowCounts, low.Of(value))++;
            Unsafe.Add(ref highCounts, high.Of(value))++;
        }

        for (int digit = 0, lowSum = 0, highSum = 0; digit < lowStarts.Length; digit++)
        {
            (lowStarts[digit], lowSum) = (lowSum, lowSum + lowStarts[digit]);
            (highStarts[digit], highSum) = (highSum, highSum + highStarts[digit]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Scatter(ReadOnlySpan<T> source, Span<T> target, Digit digit, Span<int> starts)
    {
        ref int next = ref starts[0];
        for (; source.Length >= 4; source = source[4..])
        {
            // A load after a store to an unknown place may have to wait for it, so the stores come last.
            T a = source[0], b = source[1], c = source[2], d = source[3];
            int placeA = Unsafe.Add(ref next, digit.Of(a))++, placeB = Unsafe.Add(ref next, digit.Of(b))++;
            int placeC = Unsafe.Add(ref next, digit.Of(c))++, placeD = Unsafe.Add(ref next, digit.Of(d))++;
            target[placeA] = a;
            target[placeB] = b;
            target[placeC] = c;
            target[placeD] = d;
        }

        foreach (T value in source)
        {
            target[Unsafe.Add(ref next, digit.Of(value))++] = value;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void SortGroups(Span<T> values, Span<T> spare, Digit prefix)
    {
        for (int end = NextDescent(values, 1); end < values.Length; end = NextDescent(values, end + 1))
        {
            uint group = prefix.Of(values[end]);
            int start = end - 1;
            while (start > 0 && prefix.Of(values[start - 1]) == group)
            {
                start--;
            }

            while (end + 1 < values.Length && prefix.Of(values[end + 1]) == group)
            {
                end++;
            }

            Sort(values[start..(end + 1)], values[start..(end + 1)], spare, isGroup: true);
        }
    }

    // The first index from the given one on whose key is less than the one before it, or the length.
    [MethodImpl(Kernel.Hot)]
    private static int NextDescent(ReadOnlySpan<T> values, int index)
    {
        while (Vector<T>.IsSupported && index <= values.Length - Vector<T>.Count
            && Vector.GreaterThanOrEqualAll(new Vector<T>(values[index..]), new Vector<T>(values[(index - 1)..])))
        {
            index += Vector<T>.Count;
        }

        while (index < values.Length && !Precedes(values[index], values[index - 1]))
        {
            index++;
        }

        return index;
    }

    [MethodImpl(Kernel.Hot)]
    private static void InsertionSort(Span<T> values)
    {
        for (int next = 1; next < values.Length; next++)
        {
            T value = values[next];
            int hole = next;
            for (; hole > 0 && Precedes(value, values[hole - 1]); hole--)
            {
                values[hole] = values[hole - 1];
            }

            values[hole] = value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Precedes(T x, T y) => RadixKey<T>.Of(x) < RadixKey<T>.Of(y);

    // The mask keeps a digit within its table of counts, so the hot loops skip that bounds check.
    private readonly record struct Digit(ulong Least, int Shift, uint Mask)
    {
        public double Origin { get; init; }

        /// <summary>Above zero if the digit is of a float's distance from the origin, and not of its key.</summary>
        public double Scale { get; init; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Of(T value)
        {
            ulong distance = RadixKey<T>.IsFloat && Scale > 0
                ? (ulong)double.ConvertToIntegerNative<long>((RadixKey<T>.AsDouble(value) - Origin) * Scale)
                : RadixKey<T>.Of(value) - Least;
            return (uint)(distance >> Shift) & Mask;
        }
    }
}
