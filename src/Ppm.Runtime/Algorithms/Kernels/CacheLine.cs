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
