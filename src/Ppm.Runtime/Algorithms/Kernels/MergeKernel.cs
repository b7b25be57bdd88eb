using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>A stable merge without branches on the keys. It works from both ends, so two comparisons overlap.</summary>
internal static unsafe class MergeKernel<T, TComparer>
    where T : unmanaged
    where TComparer : struct, IComparer<T>
{
    /// <summary>Whatever the comparer answers, the target ends up with exactly the elements of both inputs.</summary>
    public static void Merge(ReadOnlySpan<T> left, ReadOnlySpan<T> right, Span<T> target, TComparer comparer)
    {
        target = target[..(left.Length + right.Length)];
        bool interleaved = !left.IsEmpty && !right.IsEmpty && comparer.Compare(right[0], left[^1]) < 0;
        if (!interleaved || !TryMerge(left, right, target, ref comparer))
        {
            left.CopyTo(target);
            right.CopyTo(target[left.Length..]);
        }
    }

    // False if the two ends took the same element, as only an inconsistent order makes them do.
    [MethodImpl(Kernel.Hot)]
    private static bool TryMerge(ReadOnlySpan<T> left, ReadOnlySpan<T> right, Span<T> target, ref TComparer comparer)
    {
        fixed (T* l = left, r = right, t = target)
        {
            var front = new Cursor { Left = l, Right = r, Target = t };
            var back = new Cursor { Left = l + left.Length - 1, Right = r + right.Length - 1, Target = t + target.Length - 1 };
            while (true)
            {
                long inLeft = back.Left - front.Left + 1, inRight = back.Right - front.Right + 1;

                // In this many steps neither end can run off either input, so the steps check no bounds.
                long steps = Math.Min(inLeft, inRight);
                if (steps <= 0)
                {
                    if (steps == 0)
                    {
                        int rest = (int)(inLeft + inRight);
                        new Span<T>(inLeft > 0 ? front.Left : front.Right, rest).CopyTo(new Span<T>(front.Target, rest));
                    }

                    return steps == 0;
                }

                for (; steps >= 4; steps -= 4)
                {
                    FourSteps(ref front, ref back, ref comparer);
                }

                for (; steps > 0; steps--)
                {
                    OneStep(ref front, ref back, ref comparer);
                }
            }
        }
    }

    // The JIT turns a comparer's branches into conditional moves only outside loops, so these two are not inlined.
    [MethodImpl(Kernel.Hot)]
    private static void FourSteps(ref Cursor front, ref Cursor back, ref TComparer comparer)
    {
        Cursor f = front, b = back;
        f.TakeLeast(ref comparer);
        b.TakeGreatest(ref comparer);
        f.TakeLeast(ref comparer);
        b.TakeGreatest(ref comparer);
        f.TakeLeast(ref comparer);
        b.TakeGreatest(ref comparer);
        f.TakeLeast(ref comparer);
        b.TakeGreatest(ref comparer);
        (front, back) = (f, b);
    }

    [MethodImpl(Kernel.Hot)]
    private static void OneStep(ref Cursor front, ref Cursor back, ref TComparer comparer)
    {
        front.TakeLeast(ref comparer);
        back.TakeGreatest(ref comparer);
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
