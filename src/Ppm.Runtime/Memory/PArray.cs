using System.Runtime.CompilerServices;
using Ppm.Memory;

namespace Ppm;

/// <summary>Allocation from persistent code and under <see cref="Machine.RunPlain(Action)"/>.</summary>
public static class PArray
{
    /// <summary>
    /// A zeroed array that lives until it is freed. A restarted capsule gets the same one, zeroed again.
    /// </summary>
    public static PArray<T> Allocate<T>(long length) where T : unmanaged =>
        new(Allocator.Current.Allocate(ElementType.Of<T>(), length));

    /// <summary>
    /// An array that is not zeroed, and is freed when the persistent method that asked for it returns.
    /// </summary>
    public static PArray<T> Scratch<T>(long length) where T : unmanaged =>
        new(Allocator.Current.Scratch(ElementType.Of<T>(), length));

    /// <summary>Frees a whole array, not a slice or scratch, when this capsule ends.</summary>
    public static void Free<T>(PArray<T> array) where T : unmanaged =>
        Allocator.Current.Free(array.Handle, ElementType.Of<T>());

    /// <summary>Whether two arrays share an element.</summary>
    public static bool Overlaps<TLeft, TRight>(PArray<TLeft> left, PArray<TRight> right)
        where TLeft : unmanaged
        where TRight : unmanaged =>
        Math.Max(left.Handle.Location, right.Handle.Location) < Math.Min(EndOf(left), EndOf(right));

    /// <summary>Whether two matrices share an element. Sub-matrices side by side do not.</summary>
    public static bool Overlaps<TLeft, TRight>(PMatrix<TLeft> left, PMatrix<TRight> right)
        where TLeft : unmanaged
        where TRight : unmanaged
    {
        if (!Overlaps(left.Extent, right.Extent))
        {
            return false;
        }

        for (long leftRow = 0, rightRow = 0; leftRow < left.Rows && rightRow < right.Rows;)
        {
            if (Overlaps(left.Row(leftRow), right.Row(rightRow)))
            {
                return true;
            }

            _ = EndOf(left.Row(leftRow)) < EndOf(right.Row(rightRow)) ? leftRow++ : rightRow++;
        }

        return false;
    }

    private static long EndOf<T>(PArray<T> array) where T : unmanaged =>
        array.Handle.Location + (array.Length * Unsafe.SizeOf<T>());
}
