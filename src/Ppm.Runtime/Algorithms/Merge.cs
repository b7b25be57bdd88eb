using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>
    /// Merges two arrays that are sorted in the default order. Of equal keys, the left ones come first.
    /// </summary>
    /// <remarks>O(n/B) work, O(log n) depth, O(log n) capsule work.</remarks>
    [Persistent]
    public static void Merge<T>(PArray<T> left, PArray<T> right, PArray<T> target)
        where T : unmanaged
    {
        Require.DefaultOrder<T>();
        Require.MergeTarget(left, right, target);
        MergeInto(left, right, target, default(DefaultOrder<T>));
    }

    /// <summary>Merges two arrays that are sorted by a comparer. Of equal keys, the left ones come first.</summary>
    /// <remarks>
    /// O(n/B) work, O(log n) depth, O(log n) capsule work. If an input is not sorted or the comparer is inconsistent,
    /// the target gets the same elements in no particular order.
    /// </remarks>
    [Persistent]
    public static void Merge<T, TComparer>(PArray<T> left, PArray<T> right, PArray<T> target, TComparer comparer)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        Require.MergeTarget(left, right, target);
        MergeInto(left, right, target, comparer);
    }

    [Persistent]
    private static void MergeInto<T, TComparer>(PArray<T> left, PArray<T> right, PArray<T> target, TComparer comparer)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        if (target.Length <= Grain<T>.Leaf)
        {
            MergeKernel<T, TComparer>.Merge(left.Read(), right.Read(), target.Write(), comparer);
            return;
        }

        // Pieces of about n^(2/3) elements, rounded up to whole leaves.
        long piece = Grain<T>.Leaves(target.Length / Math.Max(2, Root.Cube(target.Length))) * Grain<T>.Leaf;
        Stretch used = MergePieces(left, right, target, comparer, piece, 0, target.Length);
        if (used != new Stretch(0, left.Length))
        {
            // The searches contradicted each other, so there is no order to find. At least lose no element.
            Copy(left, target.Before(left.Length));
            Copy(right, target.From(left.Length));
        }
    }

    // Fills the target from start to end, and returns the stretch of the left input that went there.
    [Persistent]
    private static Stretch MergePieces<T, TComparer>(
        PArray<T> left, PArray<T> right, PArray<T> target, TComparer comparer, long piece, long start, long end)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        if (end - start > piece)
        {
            long middle = start + Split.Half(end - start, piece);
            var (first, second) = Fork.Join(
                () => MergePieces(left, right, target, comparer, piece, start, middle),
                () => MergePieces(left, right, target, comparer, piece, middle, end));
            return first.End == second.Start ? new Stretch(first.Start, second.End) : Stretch.Broken;
        }

        long from = DualSearch(left, right, start, comparer), to = DualSearch(left, right, end, comparer);
        if (to < from || to - from > end - start)
        {
            return Stretch.Broken;
        }

        MergeInto(left.Between(from, to), right.Between(start - from, end - to), target.Between(start, end), comparer);
        return new Stretch(from, to);
    }

    // How many of the first `rank` elements of the merge come from the left input.
    private static long DualSearch<T, TComparer>(PArray<T> left, PArray<T> right, long rank, TComparer comparer)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        long low = Math.Max(0, rank - right.Length), high = Math.Min(rank, left.Length);
        while (low < high)
        {
            long middle = low + (high - low) / 2;
            (low, high) = comparer.Compare(right[rank - middle - 1], left[middle]) < 0
                ? (low, middle)
                : (middle + 1, high);
        }

        return low;
    }
}
