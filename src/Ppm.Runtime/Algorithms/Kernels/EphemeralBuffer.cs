using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Kernels;

/// <summary>Pooled ephemeral memory for use within one capsule. It starts as garbage.</summary>
internal readonly ref struct EphemeralBuffer<T>
    where T : unmanaged
{
    private readonly byte[] rented;

    public EphemeralBuffer(int length)
    {
        int bytes = checked(length * Unsafe.SizeOf<T>());
        rented = ArrayPool<byte>.Shared.Rent(bytes + CacheLine.Bytes);
        Span = MemoryMarshal.Cast<byte, T>(rented.AsSpan(CacheLine.BytesToNext<byte>(rented), bytes));
    }

    public Span<T> Span { get; }

    public void Dispose() => ArrayPool<byte>.Shared.Return(rented);
}
