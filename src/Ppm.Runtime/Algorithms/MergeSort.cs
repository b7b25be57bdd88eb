using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>Sorts stably in the order of <see cref="Comparer{T}.Default"/>, which puts NaN first.</summary>
    /// <remarks>O((n/B) log(n/M)) work, O(M/B + log² n) depth, O(M/B + log n) capsule work.</remarks>
    [Persistent]
    public static void MergeSort<T>(PArray<T> source, PArray<T> target)
        where T : unmanaged
    {
        Require.DefaultOrder<T>();
        Require.Target(source, target);
        MergeSort(source, target, default(DefaultOrder<T>));
    }

    /// <summary>
    /// Sorts stably by a comparer. An inconsistent one gives the same elements in no particular order.
    /// </summary>
    /// <remarks>O((n/B) log(n/M)) work, O(M/B + log² n) depth, O(M/B + log n) capsule work.</remarks>
    [Persistent]
    public static void MergeSort<T, TComparer>(PArray<T> source, PArray<T> target, TComparer comparer)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        Require.Target(source, target);
        if (source.Length <= Grain<T>.Memory)
        {
            // No conflict: the kernel fills the target from the source, and reads only what it has written.
#pragma warning disable PPM001
            SortKernel<T, TComparer>.Sort(source.Read(), target.Write(), comparer);
#pragma warning restore PPM001
            return;
        }

        var spare = PArray.Scratch<T>(source.Length);
        SortHalves(source, target, spare, comparer);
    }

    // The target and the spare array change roles at each level, so no capsule writes where it has read.
    [Persistent]
    private static void SortHalves<T, TComparer>(
        PArray<T> source, PArray<T> target, PArray<T> spare, TComparer comparer)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        if (source.Length <= Grain<T>.Memory)
        {
            // As above: the kernel reads only what it has written.
#pragma warning disable PPM001
            SortKernel<T, TComparer>.Sort(source.Read(), target.Write(), comparer);
#pragma warning restore PPM001
            return;
        }

        long half = Split.Half(source.Length, Grain<T>.Leaf);
        Fork.Join(
            () => SortHalves(source.Before(half), spare.Before(half), target.Before(half), comparer),
            () => SortHalves(source.From(half), spare.From(half), target.From(half), comparer));
        MergeInto(spare.Before(half), spare.From(half), target, comparer);
    }
}
