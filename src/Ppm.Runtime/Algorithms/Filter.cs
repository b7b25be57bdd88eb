using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>
    /// Copies the elements that the predicate accepts, in order, to the start of the target, and returns their number.
    /// The target must be at least as long as the source. The rest of it stays as it was.
    /// </summary>
    /// <remarks>O(n/B) work, O(log n) depth, O(1) capsule work.</remarks>
    [Persistent]
    public static long Filter<T, TPredicate>(PArray<T> source, PArray<T> target, TPredicate predicate)
        where T : unmanaged
        where TPredicate : unmanaged, IFunction<T, bool>
    {
        Require.FilterTarget(source, target);
        long leaves = Grain<T>.Leaves(source.Length);
        var counts = PArray.Scratch<long>(leaves);
        var ends = PArray.Scratch<long>(leaves);

        Fork.For(0, leaves, leaf => counts.Set(leaf, CountKept(source.Part(leaf, Grain<T>.Leaf).Read(), predicate)));
        PrefixSum(counts, ends);
        Fork.For(0, leaves, leaf =>
        {
            PArray<T> kept = target.Between(ends[leaf] - counts[leaf], ends[leaf]);

            // No race: ends is the prefix sum of counts, so a leaf's part starts where the one before ends.
#pragma warning disable PPM003
            CopyKept(source.Part(leaf, Grain<T>.Leaf).Read(), kept.Write(), predicate);
#pragma warning restore PPM003
        });
        return leaves == 0 ? 0 : ends[leaves - 1];
    }

    private static long CountKept<T, TPredicate>(ReadOnlySpan<T> values, TPredicate predicate)
        where TPredicate : IFunction<T, bool>
    {
        long count = 0;
        foreach (T value in values)
        {
            count += predicate.Apply(value) ? 1 : 0;
        }

        return count;
    }

    // Every value is written, and a rejected one is overwritten by the next, which saves a branch.
    private static void CopyKept<T, TPredicate>(ReadOnlySpan<T> values, Span<T> kept, TPredicate predicate)
        where TPredicate : IFunction<T, bool>
    {
        for (int i = 0, count = 0; count < kept.Length; i++)
        {
            kept[count] = values[i];
            count += predicate.Apply(values[i]) ? 1 : 0;
        }
    }
}
