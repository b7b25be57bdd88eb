using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ppm.Kernels;

/// <summary>Running sums of 32-bit and 64-bit integers, a cache line at a time.</summary>
internal static unsafe class VectorScan<T>
    where T : unmanaged
{
    public static bool IsSupported => Avx512F.IsSupported && sizeof(T) is 4 or 8;

    /// <summary>Scans as many whole vectors as there are, and returns the number of elements in them.</summary>
    [MethodImpl(Kernel.Hot)]
    public static int Scan(ReadOnlySpan<T> source, Span<T> target, ref T sum, bool bypassCache)
    {
        int length = source.Length - source.Length % Vector512<T>.Count;
        var carry = Vector512.Create(sum);
        fixed (T* input = source, output = target[..length])
        {
            bypassCache &= (nint)output % CacheLine.Bytes == 0;
            for (nint i = 0; i < length; i += Vector512<T>.Count)
            {
                Sse.Prefetch0((byte*)(input + i) + 2048);
                var sums = Vector512.Load(input + i);
                if (sizeof(T) == 4)
                {
                    sums += Avx512F.AlignRight32(sums.AsInt32(), Vector512<int>.Zero, 15).As<int, T>();
                }

                sums += Avx512F.AlignRight64(sums.AsInt64(), Vector512<long>.Zero, 7).As<long, T>();
                sums += Avx512F.AlignRight64(sums.AsInt64(), Vector512<long>.Zero, 6).As<long, T>();
                sums += Avx512F.AlignRight64(sums.AsInt64(), Vector512<long>.Zero, 4).As<long, T>();
                if (bypassCache)
                {
                    (carry + sums).StoreAlignedNonTemporal(output + i);
                }
                else
                {
                    (carry + sums).Store(output + i);
                }

                carry += BroadcastLast(sums);
            }
        }

        if (bypassCache)
        {
            // The store that commits the capsule could otherwise overtake the non-temporal ones.
            Sse.StoreFence();
        }

        sum = carry.ToScalar();
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<T> BroadcastLast(Vector512<T> sums) => sizeof(T) == 4
        ? Avx512F.PermuteVar16x32(sums.AsInt32(), Vector512.Create(15)).As<int, T>()
        : Avx512F.PermuteVar8x64(sums.AsInt64(), Vector512.Create(7L)).As<long, T>();
}
