using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Memory;

/// <summary>Turns handles into references, checked against both the handle and its memory.</summary>
internal static class Elements
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(Handle handle, long index, AccessKind kind) where T : unmanaged
    {
        if ((ulong)index >= (ulong)handle.Length)
        {
            ThrowOutOfRange(handle, index);
        }

        return ref First<T>(handle, index, 1, kind);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> All<T>(Handle handle, AccessKind kind) where T : unmanaged
    {
        if (handle.Length > int.MaxValue)
        {
            ThrowTooLong(handle);
        }

        return MemoryMarshal.CreateSpan(ref First<T>(handle, 0, handle.Length, kind), (int)handle.Length);
    }

    public static T ReadRacy<T>(Handle cell) where T : unmanaged
    {
        RequireAtomic<T>();
        T value = At<T>(cell, 0, AccessKind.ReadRacy);
        Volatile.ReadBarrier();
        return value;
    }

    public static void WriteRacy<T>(Handle cell, T value) where T : unmanaged
    {
        RequireAtomic<T>();
        Volatile.WriteBarrier();
        Unsafe.WriteUnaligned(ref Unsafe.As<T, byte>(ref At<T>(cell, 0, AccessKind.WriteRacy)), value);

        // The model is sequentially consistent, and only a full fence orders a store before a later load.
        Interlocked.MemoryBarrier();
    }

    public static bool CompareAndSwap<T>(Handle cell, T expected, T desired, bool isResultRead) where T : unmanaged
    {
        RequireAtomic<T>();
        var memory = MemoryDirectory.Find(cell);
        int bytes = Unsafe.SizeOf<T>();
        return memory.IsDirect(cell.Address, bytes)
            ? CompareAndSwap(ref memory.Direct(cell.Address), bytes, Bits(expected), Bits(desired))
            : memory.CompareAndSwap(cell, bytes, Bits(expected), Bits(desired), isResultRead);
    }

    /// <summary>An atomic compare-and-swap of 1, 2, 4 or 8 bytes.</summary>
    public static bool CompareAndSwap(
        ref byte target, int bytes, ulong expected, ulong desired) => expected == bytes switch
        {
            1 => Interlocked.CompareExchange(ref target, (byte)desired, (byte)expected),
            2 => Interlocked.CompareExchange(ref Unsafe.As<byte, ushort>(ref target), (ushort)desired, (ushort)expected),
            4 => Interlocked.CompareExchange(ref Unsafe.As<byte, uint>(ref target), (uint)desired, (uint)expected),
            _ => Interlocked.CompareExchange(ref Unsafe.As<byte, ulong>(ref target), desired, expected),
        };

    [DoesNotReturn]
    public static void ThrowOutOfRange(Handle handle, long index) => throw OutOfRange(handle, index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T First<T>(Handle handle, long index, long count, AccessKind kind) where T : unmanaged
    {
        if (MemoryDirectory.Guess(handle) is { } memory)
        {
            // Another machine's id leaves high bits set, so one comparison checks both the id and the bounds.
            long address = (handle.Location ^ memory.IdBits) + (index * Unsafe.SizeOf<T>());
            if (memory.IsDirect(address, count * Unsafe.SizeOf<T>()))
            {
                return ref Unsafe.As<byte, T>(ref memory.Direct(address));
            }
        }

        return ref Unsafe.As<byte, T>(ref Locate(handle, index, count, Unsafe.SizeOf<T>(), kind));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ref byte Locate(Handle handle, long index, long count, int elementBytes, AccessKind kind) =>
        ref MemoryDirectory.Find(handle).Locate(handle, index, count, elementBytes, kind);

    private static ulong Bits<T>(T value) where T : unmanaged => Unsafe.SizeOf<T>() switch
    {
        1 => Unsafe.BitCast<T, byte>(value),
        2 => Unsafe.BitCast<T, ushort>(value),
        4 => Unsafe.BitCast<T, uint>(value),
        _ => Unsafe.BitCast<T, ulong>(value),
    };

    private static void RequireAtomic<T>() where T : unmanaged
    {
        if (Unsafe.SizeOf<T>() is not (1 or 2 or 4 or 8))
        {
            throw new PpmException(
                $"A racy access needs a type of 1, 2, 4 or 8 bytes, and {typeof(T).Name} has {Unsafe.SizeOf<T>()}. "
                + "Race on an index or an id, and keep the value in an array.");
        }
    }

    private static Exception OutOfRange(Handle handle, long index) => handle.IsDefault
        ? Handle.DefaultHandle()
        : new ArgumentOutOfRangeException(nameof(index), $"Index {index} is outside an array of {handle.Length}.");

    [DoesNotReturn]
    private static void ThrowTooLong(Handle handle) => throw new PpmException(
        $"A span holds at most {int.MaxValue} elements, and this array has {handle.Length}. Take a Slice first.");
}
