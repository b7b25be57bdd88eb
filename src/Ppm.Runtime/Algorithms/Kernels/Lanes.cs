using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ppm.Kernels;

/// <summary>What the multiply kernel does to a group of adjacent columns. Every width gives the same bits.</summary>
internal interface ILanes<T, TVector>
{
    /// <summary>Adds left * right to the sum in each lane, rounding once for float and double.</summary>
    void MultiplyAdd(T left, in TVector right, ref TVector sum);
}

/// <summary>Four registers wide: six rows of sums take 24 of the 32 registers of AVX-512.</summary>
internal readonly struct Lanes512<T> : ILanes<T, Lanes512<T>.Four>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MultiplyAdd(T left, in Four right, ref Four sum)
    {
        var all = Vector512.Create(left);
        sum.V0 = Fuse(all, right.V0, sum.V0);
        sum.V1 = Fuse(all, right.V1, sum.V1);
        sum.V2 = Fuse(all, right.V2, sum.V2);
        sum.V3 = Fuse(all, right.V3, sum.V3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<T> Fuse(Vector512<T> x, Vector512<T> y, Vector512<T> sum) =>
        typeof(T) == typeof(double)
            ? Vector512.FusedMultiplyAdd(x.AsDouble(), y.AsDouble(), sum.AsDouble()).As<double, T>()
            : typeof(T) == typeof(float)
                ? Vector512.FusedMultiplyAdd(x.AsSingle(), y.AsSingle(), sum.AsSingle()).As<float, T>()
                : sum + x * y;

    internal struct Four
    {
        public Vector512<T> V0, V1, V2, V3;
    }
}

/// <summary>Two of the platform's usual vectors, of 256 bits with AVX2 and 128 on Arm: 12 registers of sums.</summary>
internal readonly struct VectorLanes<T> : ILanes<T, VectorLanes<T>.Two>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MultiplyAdd(T left, in Two right, ref Two sum)
    {
        var all = Vector.Create(left);
        sum.V0 = Fuse(all, right.V0, sum.V0);
        sum.V1 = Fuse(all, right.V1, sum.V1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Fuse(Vector<T> x, Vector<T> y, Vector<T> sum) =>
        typeof(T) == typeof(double)
            ? Vector.FusedMultiplyAdd(x.As<T, double>(), y.As<T, double>(), sum.As<T, double>()).As<double, T>()
            : typeof(T) == typeof(float)
                ? Vector.FusedMultiplyAdd(x.As<T, float>(), y.As<T, float>(), sum.As<T, float>()).As<float, T>()
                : sum + x * y;

    internal struct Two
    {
        public Vector<T> V0, V1;
    }
}

/// <summary>The portable path: one lane, of any type and semiring.</summary>
internal readonly struct OneLane<T, TSemiring>(TSemiring semiring) : ILanes<T, T>
    where TSemiring : struct, ISemiring<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MultiplyAdd(T left, in T right, ref T sum) => sum =
        typeof(TSemiring) == typeof(Arithmetic<double>) ? Fuse<double>(left, right, sum)
        : typeof(TSemiring) == typeof(Arithmetic<float>) ? Fuse<float>(left, right, sum)
        : semiring.Add(sum, semiring.Multiply(left, right));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Fuse<TFloat>(T x, T y, T sum)
        where TFloat : IFloatingPointIeee754<TFloat> =>
        Unsafe.BitCast<TFloat, T>(TFloat.FusedMultiplyAdd(
            Unsafe.BitCast<T, TFloat>(x), Unsafe.BitCast<T, TFloat>(y), Unsafe.BitCast<T, TFloat>(sum)));
}
