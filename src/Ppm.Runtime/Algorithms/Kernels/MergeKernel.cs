using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>
/// A stable merge without branches on the keys. Each step waits for the comparison before it, so the merge works from
/// both ends, and a long one from both ends of both halves: the processor overlaps the four chains.
/// </summary>
internal static unsafe class MergeKernel<T, TComparer>
    where T : unmanaged
    where TComparer : struct, IComparer<T>
{
    private const int ShortestToHalve = 256;

    /// <summary>Whatever the comparer answers, the target ends up with exactly the elements of both inputs.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Merge(ReadOnlySpan<T> left, ReadOnlySpan<T> right, Span<T> target, TComparer comparer)
    {
        target = target[..(left.Length + right.Length)];
        if (!left.IsEmpty && !right.IsEmpty && comparer.Compare(right[0], left[^1]) < 0)
        {
            fixed (T* l = left, r = right, t = target)
            {
                var whole = new Ends(l, left.Length, r, right.Length, t);
                if (target.Length < ShortestToHalve ? Finish(ref whole, ref comparer) : InHalves(whole, ref comparer))
                {
                    return;
                }
            }
        }

        left.CopyTo(target);
        right.CopyTo(target[left.Length..]);
    }

    [MethodImpl(Kernel.Hot)]
    private static bool InHalves(in Ends whole, ref TComparer comparer)
    {
        T* left = whole.Front.Left, right = whole.Front.Right, target = whole.Front.Target;
        long half = (whole.InLeft + whole.InRight) / 2;
        long low = Math.Max(0, half - whole.InRight), high = Math.Min(half, whole.InLeft);
        while (low < high)
        {
            long middle = (low + high) / 2;
            bool isPast = comparer.Compare(right[half - middle - 1], left[middle]) < 0;
            (low, high) = isPast ? (low, middle) : (middle + 1, high);
        }

        var first = new Ends(left, low, right, half - low, target);
        var second = new Ends(
            left + low, whole.InLeft - low, right + half - low, whole.InRight - half + low, target + half);
        for (long steps; (steps = Math.Min(first.SafeSteps, second.SafeSteps)) >= 4;)
        {
            for (; steps >= 4; steps -= 4)
            {
                FourSteps(ref first, ref comparer);
                FourSteps(ref second, ref comparer);
            }
        }

        return Finish(ref first, ref comparer) && Finish(ref second, ref comparer);
    }

    // False if the two ends took the same element, as only an inconsistent order makes them do.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Finish(ref Ends ends, ref TComparer comparer)
    {
        long steps;
        while ((steps = ends.SafeSteps) > 0)
        {
            for (; steps >= 4; steps -= 4)
            {
                FourSteps(ref ends, ref comparer);
            }

            for (; steps > 0; steps--)
            {
                OneStep(ref ends, ref comparer);
            }
        }

        int rest = (int)(ends.InLeft + ends.InRight);
        if (steps == 0 && rest > 0)
        {
            var source = new Span<T>(ends.InLeft > 0 ? ends.Front.Left : ends.Front.Right, rest);
            source.CopyTo(new Span<T>(ends.Front.Target, rest));
        }

        return steps == 0;
    }

    // The JIT turns a comparer's branches into conditional moves only outside loops, so these two are not inlined.
    [MethodImpl(Kernel.Hot)]
    private static void FourSteps(ref Ends ends, ref TComparer comparer)
    {
        Cursor front = ends.Front, back = ends.Back;
        front.TakeLeast(ref comparer);
        back.TakeGreatest(ref comparer);
        front.TakeLeast(ref comparer);
        back.TakeGreatest(ref comparer);
        front.TakeLeast(ref comparer);
        back.TakeGreatest(ref comparer);
        front.TakeLeast(ref comparer);
        back.TakeGreatest(ref comparer);
        (ends.Front, ends.Back) = (front, back);
    }

    [MethodImpl(Kernel.Hot)]
    private static void OneStep(ref Ends ends, ref TComparer comparer)
    {
        ends.Front.TakeLeast(ref comparer);
        ends.Back.TakeGreatest(ref comparer);
    }

    private struct Ends
    {
        public Cursor Front, Back;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Ends(T* left, long inLeft, T* right, long inRight, T* target)
        {
            Front = new() { Left = left, Right = right, Target = target };
            Back =
                new() { Left = left + inLeft - 1, Right = right + inRight - 1, Target = target + inLeft + inRight - 1 };
        }

        public readonly long InLeft => Back.Left - Front.Left + 1;

        public readonly long InRight => Back.Right - Front.Right + 1;

        /// <summary>In this many steps neither end can run off either input, so the steps check no bounds.</summary>
        public readonly long SafeSteps
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Math.Min(InLeft, InRight);
        }
    }

    private struct Cursor
    {
        public T* Left, Right, Target;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void TakeLeast(ref TComparer comparer)
        {
            nint rightIsLess = (nint)comparer.Compare(*Right, *Left) >> 63;
            *Target++ = *(T*)((nint)Left + (((nint)Right - (nint)Left) & rightIsLess));
            Right -= rightIsLess;
            Left += 1 + rightIsLess;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void TakeGreatest(ref TComparer comparer)
        {
            nint rightIsLess = (nint)comparer.Compare(*Right, *Left) >> 63;
            *Target-- = *(T*)((nint)Right + (((nint)Left - (nint)Right) & rightIsLess));
            Left += rightIsLess;
            Right -= 1 + rightIsLess;
        }
    }
}
