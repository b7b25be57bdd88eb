using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Memory;

namespace Ppm.Simulation;

/// <summary>
/// The bytes of a simulated memory. They never move, since spans point into them, so the whole capacity is asked for at
/// once, and the system backs it as it is touched.
/// </summary>
internal sealed unsafe class Arena
{
    private const long MaxPooledBytes = 4 << 20;
    private const int MaxPooled = 16;
    private const long MinCapacity = 1 << 20;
    private static readonly ConcurrentQueue<(nint Start, long Asked, long Capacity)> Pool = new();

    private readonly long asked;
    private readonly long capacity;
    private byte* start;

    public Arena(long maxBytes)
    {
        asked = maxBytes;
        bool isPooled = Pool.TryDequeue(out var pooled);
        if (isPooled && pooled.Asked == maxBytes)
        {
            start = (byte*)pooled.Start;
            capacity = pooled.Capacity;
            return;
        }

        NativeMemory.Free((void*)pooled.Start);
        for (capacity = Math.Min(maxBytes, nint.MaxValue / 2); start is null;)
        {
            try
            {
                start = (byte*)NativeMemory.AllocZeroed((nuint)capacity);
            }
            catch (OutOfMemoryException) when (capacity > MinCapacity)
            {
                capacity /= 2;
            }
        }
    }

    /// <summary>The end of the usable addresses; a multiple of 8.</summary>
    public long Size { get; private set; } = Roots.End;

    public void Grow(long end)
    {
        end = (end + 7) & ~7L;
        Size = end <= capacity ? Math.Max(Size, end) : throw new PpmException(
            $"The simulated memory is full: {end:N0} bytes are needed, and it has {capacity:N0}. "
            + "Free some arrays, or raise SimulationOptions.MaxBytes.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref byte At(long address, long bytes)
    {
        if ((ulong)address > (ulong)Size || (ulong)bytes > (ulong)(Size - address))
        {
            ThrowOutside(address);
        }

        return ref start[address];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Bytes(long address, int bytes) => MemoryMarshal.CreateSpan(ref At(address, bytes), bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref long Word(long address) => ref Unsafe.As<byte, long>(ref At(address, 8));

    public void Clear(long address, long bytes) =>
        NativeMemory.Clear(Unsafe.AsPointer(ref At(address, bytes)), (nuint)bytes);

    /// <summary>Fills whole words with garbage that only the seed decides.</summary>
    public void Scramble(long address, long bytes, ulong seed)
    {
        for (long offset = 0; offset < bytes; offset += 8)
        {
            Word(address + offset) = (long)Dice.Mix(seed, offset);
        }
    }

    public void Release()
    {
        if (Size <= MaxPooledBytes && Pool.Count < MaxPooled)
        {
            Clear(0, Size);
            Pool.Enqueue(((nint)start, asked, capacity));
        }
        else
        {
            NativeMemory.Free(start);
        }

        Size = 0;
        start = null;
    }

    private static void ThrowOutside(long address) => throw PpmException.Damaged($"{address} is no address in it");
}
