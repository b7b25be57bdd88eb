using System.Numerics;
using System.Runtime.Intrinsics;

namespace Ppm.Kernels;

/// <summary>The matrix product inside one capsule, on the widest registers that the hardware has.</summary>
internal static class MultiplyKernel<T>
    where T : unmanaged
{
    public static void Multiply<TSemiring>(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product, TSemiring semiring)
        where TSemiring : struct, ISemiring<T>
    {
        if (semiring is not IBuiltIn || !Vector<T>.IsSupported || !Vector.IsHardwareAccelerated)
        {
            Portable(a, b, product, semiring);
        }
        else if (Vector512.IsHardwareAccelerated)
        {
            WithVector512(a, b, product);
        }
        else
        {
            WithVector(a, b, product);
        }
    }

    public static void WithVector512(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product) =>
        PackedProduct<T, Lanes512<T>.Four, Lanes512<T>>.Multiply(a, b, product, default, default);

    public static void WithVector(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product) =>
        PackedProduct<T, VectorLanes<T>.Two, VectorLanes<T>>.Multiply(a, b, product, default, default);

    public static void Portable<TSemiring>(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product, TSemiring semiring)
        where TSemiring : struct, ISemiring<T> =>
        PackedProduct<T, T, OneLane<T, TSemiring>>.Multiply(a, b, product, new(semiring), semiring.Zero);

    public static void Add<TSemiring>(ReadOnlySpan<T> left, ReadOnlySpan<T> right, Span<T> sum, TSemiring semiring)
        where TSemiring : struct, ISemiring<T>
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = semiring.Add(left[i], right[i]);
        }
    }
}
