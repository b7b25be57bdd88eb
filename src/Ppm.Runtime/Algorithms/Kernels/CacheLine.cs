using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Ppm.Kernels;

/// <summary>Hints to the hardware's caches. None changes a result, so it is harmless if the GC moves a span.</summary>
internal static unsafe class CacheLine
{
    public const int Bytes = 64;

    /// <summary>Whether an output is so long that its start would be evicted before anyone reads it.</summary>
    public static bool OutgrowsCaches<T>(long length)
        where T : unmanaged => length * sizeof(T) > 16 << 20;

    /// <summary>The distance from the start of a span to the first line boundary.</summary>
    public static int BytesToNext<T>(ReadOnlySpan<T> span) =>
        (int)(-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(span)) & (Bytes - 1));

    /// <summary>Starts to load the line of a value that is needed soon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<T>(ref T value)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(Unsafe.AsPointer(ref value));
        }
    }

    /// <summary>Starts to load what a pass from left to right will reach soon. The address need not be valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void PrefetchAhead(void* position)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0((byte*)position + 1024);
        }
    }

    /// <summary>
    /// Stores a value past the caches where the hardware can. <see cref="EndStreaming"/> must follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Stream<T>(T* place, T value)
        where T : unmanaged
    {
        if (Sse2.X64.IsSupported && typeof(T).IsPrimitive && sizeof(T) == 4)
        {
            Sse2.StoreNonTemporal((int*)place, Unsafe.BitCast<T, int>(value));
        }
        else if (Sse2.X64.IsSupported && typeof(T).IsPrimitive && sizeof(T) == 8)
        {
            Sse2.X64.StoreNonTemporal((long*)place, Unsafe.BitCast<T, long>(value));
        }
        else
        {
            *place = value;
        }
    }

    /// <summary>Keeps the store that commits a capsule from overtaking the streamed ones.</summary>
    public static void EndStreaming()
    {
        if (Sse.IsSupported)
        {
            Sse.StoreFence();
        }
    }

    /// <summary>Starts to load a span that is needed soon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<T>(ReadOnlySpan<T> span)
        where T : unmanaged
    {
        if (Sse.IsSupported)
        {
            byte* start = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(span));
            for (nint offset = 0; offset < (nint)span.Length * sizeof(T); offset += Bytes)
            {
                Sse.Prefetch1(start + offset);
            }
        }
    }
}
