using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>Sums and running sums inside one capsule. Both run at the speed of memory for a cheap operator.</summary>
internal static unsafe class ScanKernel<T, TOperator>
    where T : unmanaged
    where TOperator : struct, IOperator<T>
{
    // Floating-point sums use no vectors, so that their rounding does not depend on the hardware.
    private static bool AddsFloats =>
        typeof(TOperator) == typeof(Plus<double>) || typeof(TOperator) == typeof(Plus<float>);

    /// <summary>Combines one or more values.</summary>
    [MethodImpl(Kernel.Hot)]
    public static T Sum(ReadOnlySpan<T> values, TOperator op)
    {
        T sum = values[0];
        fixed (T* start = values)
        {
            T* next = start + 1, end = start + values.Length;
            if (default(TOperator) is IBuiltIn && Vector<T>.IsSupported && !AddsFloats)
            {
                var lanes = Vector<T>.Zero;
                for (; next + 2 * Vector<T>.Count <= end; next += 2 * Vector<T>.Count)
                {
                    CacheLine.PrefetchAhead(next);
                    lanes += Vector.Load(next) + Vector.Load(next + Vector<T>.Count);
                }

                sum = op.Combine(sum, Vector.Sum(lanes));
            }

            for (; next + 4 <= end; next += 4)
            {
                // Pairing hides the latency of an addition, but would make the branch of a maximum unpredictable.
                CacheLine.PrefetchAhead(next);
                sum = AddsFloats
                    ? op.Combine(sum, op.Combine(op.Combine(next[0], next[1]), op.Combine(next[2], next[3])))
                    : op.Combine(op.Combine(op.Combine(op.Combine(sum, next[0]), next[1]), next[2]), next[3]);
            }

            for (; next < end; next++)
            {
                sum = op.Combine(sum, *next);
            }
        }

        return sum;
    }

    /// <summary>Writes the running sums of one or more values, each combined with what came before them.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Scan(ReadOnlySpan<T> source, Span<T> target, T? before, TOperator op, bool bypassCache)
    {
        T sum = target[0] = before is { } carry ? op.Combine(carry, source[0]) : source[0];
        fixed (T* input = source, output = target[..source.Length])
        {
            nint i = 1;
            if (bypassCache)
            {
                for (; i + 4 <= source.Length; i += 4)
                {
                    CacheLine.PrefetchAhead(input + i);
                    CacheLine.Stream(output + i, sum = op.Combine(sum, input[i]));
                    CacheLine.Stream(output + i + 1, sum = op.Combine(sum, input[i + 1]));
                    CacheLine.Stream(output + i + 2, sum = op.Combine(sum, input[i + 2]));
                    CacheLine.Stream(output + i + 3, sum = op.Combine(sum, input[i + 3]));
                }

                CacheLine.EndStreaming();
            }

            for (; i < source.Length; i++)
            {
                output[i] = sum = op.Combine(sum, input[i]);
            }
        }
    }
}
