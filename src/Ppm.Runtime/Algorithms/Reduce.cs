using System.Numerics;
using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>Returns the sum of the elements, or zero if there are none. Integers wrap around.</summary>
    /// <remarks>O(n/B) work, O(log n) depth, O(1) capsule work.</remarks>
    [Persistent]
    public static T Reduce<T>(PArray<T> source)
        where T : unmanaged, IAdditionOperators<T, T, T>, IAdditiveIdentity<T, T>
    {
        Require.Exists(source);
        return Reduce(source, T.AdditiveIdentity, default(Plus<T>));
    }

    /// <summary>
    /// Combines the seed and then the elements, in order. The seed is used once, and may be any value.
    /// </summary>
    /// <remarks>O(n/B) work, O(log n) depth, O(1) capsule work.</remarks>
    [Persistent]
    public static T Reduce<T, TOperator>(PArray<T> source, T seed, TOperator op)
        where T : unmanaged
        where TOperator : unmanaged, IOperator<T>
    {
        Require.Exists(source);
        if (source.Length == 0)
        {
            return seed;
        }

        T sum = Sum(source, op);
        return op.Combine(seed, sum);
    }

    [Persistent]
    private static T Sum<T, TOperator>(PArray<T> source, TOperator op)
        where T : unmanaged
        where TOperator : unmanaged, IOperator<T>
    {
        if (source.Length <= Grain<T>.Leaf)
        {
            return ScanKernel<T, TOperator>.Sum(source.Read(), op);
        }

        long half = Split.Half(source.Length, Grain<T>.Leaf);
        var (left, right) = Fork.Join(() => Sum(source.Before(half), op), () => Sum(source.From(half), op));
        return op.Combine(left, right);
    }
}
