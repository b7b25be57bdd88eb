using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Kernels;

/// <summary>Sums and running sums inside one capsule.</summary>
internal static class ScanKernel<T, TOperator>
    where T : unmanaged
    where TOperator : struct, IOperator<T>
{
    // Floating-point sums keep their order, so that they do not depend on the width of the hardware's vectors.
    private static bool AddsIntegers =>
        default(TOperator) is IBuiltIn && Vector<T>.IsSupported && typeof(T) != typeof(double) && typeof(T) != typeof(float);

    /// <summary>Combines one or more values.</summary>
    [MethodImpl(Kernel.Hot)]
    public static T Sum(ReadOnlySpan<T> values, TOperator op)
    {
        T sum = values[0];
        int done = 1;
        if (AddsIntegers && values.Length >= Vector<T>.Count)
        {
            var lanes = Vector<T>.Zero;
            foreach (var vector in MemoryMarshal.Cast<T, Vector<T>>(values))
            {
                lanes += vector;
            }

            sum = Vector.Sum(lanes);
            done = values.Length - values.Length % Vector<T>.Count;
        }

        foreach (T value in values[done..])
        {
            sum = op.Combine(sum, value);
        }

        return sum;
    }

    /// <summary>Writes the running sums of one or more values, each combined with what came before them.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Scan(ReadOnlySpan<T> source, Span<T> target, T? before, TOperator op, bool bypassCache)
    {
        T sum = target[0] = before is { } carry ? op.Combine(carry, source[0]) : source[0];
        int done = 1;
        if (AddsIntegers && VectorScan<T>.IsSupported)
        {
            for (; done < source.Length && CacheLine.BytesToNext<T>(target[done..]) != 0; done++)
            {
                target[done] = sum = op.Combine(sum, source[done]);
            }

            done += VectorScan<T>.Scan(source[done..], target[done..], ref sum, bypassCache);
        }

        for (T running = sum; done < source.Length; done++)
        {
            target[done] = running = op.Combine(running, source[done]);
        }
    }
}
