using System.Numerics;
using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>Sets <c>target[i]</c> to <c>source[0] + … + source[i]</c>. Integers wrap around.</summary>
    /// <remarks>O(n/B) work, O(log n) depth, O(1) capsule work.</remarks>
    [Persistent]
    public static void PrefixSum<T>(PArray<T> source, PArray<T> target)
        where T : unmanaged, IAdditionOperators<T, T, T>
    {
        Require.Target(source, target);
        PrefixSum(source, target, default(Plus<T>));
    }

    /// <summary>Sets <c>target[i]</c> to the combination of <c>source[0]</c> to <c>source[i]</c>, in order.</summary>
    /// <remarks>O(n/B) work, O(log n) depth, O(1) capsule work.</remarks>
    [Persistent]
    public static void PrefixSum<T, TOperator>(PArray<T> source, PArray<T> target, TOperator op)
        where T : unmanaged
        where TOperator : unmanaged, IOperator<T>
    {
        Require.Target(source, target);
        if (source.Length == 0)
        {
            return;
        }

        // The inner nodes of a binary tree over the leaves, in order. Each holds the sum of its left subtree.
        var tree = PArray.Scratch<T>(Grain<T>.Leaves(source.Length) - 1);
        UpSweep(source, tree, op);
        DownSweep(source, target, tree, null, op, CacheLine.OutgrowsCaches<T>(target.Length));
    }

    [Persistent]
    private static T UpSweep<T, TOperator>(PArray<T> source, PArray<T> tree, TOperator op)
        where T : unmanaged
        where TOperator : unmanaged, IOperator<T>
    {
        if (tree.Length == 0)
        {
            return ScanKernel<T, TOperator>.Sum(source.Read(), op);
        }

        long root = tree.Length / 2, half = (root + 1) * Grain<T>.Leaf;
        var (left, right) = Fork.Join(
            () => UpSweep(source.Before(half), tree.Before(root), op),
            () => UpSweep(source.From(half), tree.From(root + 1), op));
        tree[root] = left;
        return op.Combine(left, right);
    }

    [Persistent]
    private static void DownSweep<T, TOperator>(
        PArray<T> source, PArray<T> target, PArray<T> tree, T? before, TOperator op, bool bypassCache)
        where T : unmanaged
        where TOperator : unmanaged, IOperator<T>
    {
        if (tree.Length == 0)
        {
            ScanKernel<T, TOperator>.Scan(source.Read(), target.Write(), before, op, bypassCache);
            return;
        }

        long root = tree.Length / 2, half = (root + 1) * Grain<T>.Leaf;
        T beforeRight = before.HasValue ? op.Combine(before.Value, tree[root]) : tree[root];
        Fork.Join(
            () => DownSweep(source.Before(half), target.Before(half), tree.Before(root), before, op, bypassCache),
            () => DownSweep(source.From(half), target.From(half), tree.From(root + 1), beforeRight, op, bypassCache));
    }
}
