using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Memory;

/// <summary>
/// A copy of the direct window, which saves hot code a dependent load. The window does not shrink while a processor
/// runs. Accesses are unchecked: the caller asks <see cref="Covers"/> once for a whole record.
/// </summary>
internal readonly struct DirectWords(nint origin, long length) : IWords
{
    public long Length { get; } = length;

    /// <summary>Those bytes as a window of their own, which is empty unless this one covers them.</summary>
    public DirectWords Part(long address, int bytes) =>
        Covers(address, bytes) ? new(origin + (nint)address, bytes) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(long address, int bytes) => address >= 0 && address <= Length - bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Read(long address) => Volatile.Read(ref At(address));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(long address, long value) => Volatile.Write(ref At(address), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cam(long address, long expected, long desired) =>
        Interlocked.CompareExchange(ref At(address), desired, expected);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe ref byte Byte(long address) => ref *((byte*)origin + address);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Bytes(long address, int bytes) => MemoryMarshal.CreateSpan(ref Byte(address), bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref long At(long address) => ref Unsafe.As<byte, long>(ref Byte(address));
}
