using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Memory;

/// <summary>
/// The one seam through which all persistent memory is reached. An access inside the direct window is a plain load or
/// store, and any other goes to a virtual method. The window's test is the bounds check that a file needs anyway, so
/// a simulator, which keeps the window empty, costs the file nothing.
/// </summary>
internal abstract class PersistentMemory(int id, Geometry geometry)
{
    private nint origin;
    private ulong directBytes;
    private ulong directWordLimit;

    /// <summary>From 1 to <see cref="Handle.MaxMachineId"/>; every handle carries it.</summary>
    public int Id { get; } = id;

    public long IdBits { get; } = (long)id << Handle.AddressBits;

    public Geometry Geometry { get; } = geometry;

    /// <summary>The direct window as it is now.</summary>
    public DirectWords Window => Volatile.Read(ref directBytes) is var bytes and > 0 ? new(origin, (long)bytes) : default;

    /// <summary>Whether the bytes lie in the direct window. Neither number may have its top bit set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDirect(long address, long bytes) => (ulong)address + (ulong)bytes <= directBytes;

    /// <summary>A byte that the caller has shown to lie in the direct window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe ref byte Direct(long address) => ref *((byte*)origin + address);

    /// <summary>Reads a word of the runtime's own, with acquire order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Read(long address) =>
        (ulong)address < directWordLimit ? Volatile.Read(ref DirectWord(address)) : ReadIndirect(address);

    /// <summary>Writes a word of the runtime's own, with release order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(long address, long value)
    {
        if ((ulong)address < directWordLimit)
        {
            Volatile.Write(ref DirectWord(address), value);
        }
        else
        {
            WriteIndirect(address, value);
        }
    }

    /// <summary>The paper's compare-and-modify on a word of the runtime's own. It is a full fence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cam(long address, long expected, long desired)
    {
        if ((ulong)address < directWordLimit)
        {
            Interlocked.CompareExchange(ref DirectWord(address), desired, expected);
        }
        else
        {
            CamIndirect(address, expected, desired);
        }
    }

    /// <summary>Bytes of the runtime's own that nobody else is writing. They stay valid during the capsule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> ReadBytes(long address, int bytes) => Bytes(address, bytes, write: false);

    /// <summary>Bytes of the runtime's own, to be filled before the next call to this memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> WriteBytes(long address, int bytes) => Bytes(address, bytes, write: true);

    /// <summary>Sets a range to zero.</summary>
    public abstract void Clear(long address, long bytes);

    /// <summary>
    /// Makes every address below <paramref name="end"/> usable, or throws a <see cref="PpmException"/>.
    /// </summary>
    public abstract void Grow(long end);

    /// <summary>The liveness oracle, for thieves: whether a processor has hard-faulted. True is final.</summary>
    public abstract bool IsProcessorDead(int processor);

    /// <summary>The liveness oracle, for the heap's lock: whether its holder is gone. True is final.</summary>
    public abstract bool IsHolderDead(long holder);

    /// <summary>Pauses one who cannot go on until the holder of the heap's lock releases it or dies.</summary>
    public abstract void AwaitHolder(long holder);

    /// <summary>User data outside the direct window. The caller has checked the range against the handle.</summary>
    public abstract ref byte Locate(Handle handle, long index, long count, int elementBytes, AccessKind kind);

    /// <summary>A user's CAS, outside the direct window, on the low <paramref name="bytes"/> of the values.</summary>
    public abstract bool CompareAndSwap(Handle cell, int bytes, ulong expected, ulong desired, bool isResultRead);

    /// <summary>Announces new user data, and may give scratch another stamp.</summary>
    /// <param name="handle">The data.</param>
    /// <param name="element">Its element type.</param>
    /// <param name="owner">For a capsule's scratch, the continuation that frees it when it is reached; else 0.</param>
    public virtual Handle Track(Handle handle, ElementType element, long owner) => handle;

    /// <summary>Announces that user data is freed: at once by the host, or at the end of this capsule.</summary>
    public virtual void Untrack(Handle handle)
    {
    }

    /// <summary>Opens, widens or closes the direct window. Its start must not move while it is open.</summary>
    protected void SetDirectWindow(nint start, long bytes)
    {
        if (bytes > 0)
        {
            origin = start;
        }

        Volatile.Write(ref directWordLimit, (ulong)Math.Max(0, bytes - 7));
        Volatile.Write(ref directBytes, (ulong)bytes);
    }

    protected abstract long ReadIndirect(long address);

    protected abstract void WriteIndirect(long address, long value);

    protected abstract void CamIndirect(long address, long expected, long desired);

    /// <summary>
    /// The runtime's bytes outside the direct window. Damage can make either number negative or huge.
    /// </summary>
    protected abstract ref byte LocateIndirect(long address, int bytes, bool write);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Bytes(long address, int bytes, bool write) => MemoryMarshal.CreateSpan(
        ref (address | (long)bytes) >= 0 && IsDirect(address, bytes)
            ? ref Direct(address)
            : ref LocateIndirect(address, bytes, write),
        bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref long DirectWord(long address) => ref Unsafe.As<byte, long>(ref Direct(address));
}
