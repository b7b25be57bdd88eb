using System.Runtime.CompilerServices;

namespace Ppm.Memory;

/// <summary>Words of a memory, as a struct that the scheduler's hot capsules are compiled for.</summary>
internal interface IWords
{
    /// <summary>Whether these bytes may be accessed. The address comes from memory, so it may be anything.</summary>
    bool Covers(long address, int bytes);

    long Read(long address);

    void Write(long address, long value);

    void Cam(long address, long expected, long desired);
}

/// <summary>Any word of any memory, each access checked.</summary>
internal readonly struct CheckedWords(PersistentMemory memory) : IWords
{
    public bool Covers(long address, int bytes) => true;

    public long Read(long address) => memory.Read(address);

    public void Write(long address, long value) => memory.Write(address, value);

    public void Cam(long address, long expected, long desired) => memory.Cam(address, expected, desired);
}

/// <summary>
/// Words in the direct window, unchecked: the caller asks <see cref="Covers"/> once for a whole record.
/// </summary>
internal readonly ref struct DirectWords(PersistentMemory memory) : IWords
{
    private readonly ref byte origin = ref memory.Direct(0);
    private readonly PersistentMemory memory = memory;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(long address, int bytes) => address >= 0 && memory.IsDirect(address, bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Read(long address) => Volatile.Read(ref At(address));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(long address, long value) => Volatile.Write(ref At(address), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cam(long address, long expected, long desired) =>
        Interlocked.CompareExchange(ref At(address), desired, expected);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref long At(long address) => ref Unsafe.As<byte, long>(ref Unsafe.Add(ref origin, (nint)address));
}
