using System.Runtime.InteropServices;
using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>The start of every closure. Its result slots and saved values follow, each padded to 8 bytes.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct ClosureHeader
{
    public const int Bytes = 32;
    public const int MaxClosureBytes = (1 << 27) - 8;
    public const long ContinuationField = 8;
    public const long LimitField = 24;

    public const long KeyMask = ~0xFFFFL;

    /// <summary>Marks a closure whose call is inside a try statement.</summary>
    public const int Guarded = 0x8000;

    /// <summary>The method's key, above the guard flag and the state.</summary>
    public long Code;

    public Pointer Continuation;

    /// <summary>The closure's size in words, above its floor.</summary>
    public long Extent;

    /// <summary>The end of the room in this chunk of the stack.</summary>
    public long Limit;

    public readonly long Key => Code & KeyMask;

    public readonly int State => (int)Code & (Guarded - 1);

    public readonly bool IsGuarded => (Code & Guarded) != 0;

    /// <summary>Where the callers' closures and this call's scratch end, and this call's closures may begin.</summary>
    public readonly long Floor => Extent & Handle.AddressMask;

    public readonly int Size => (int)(Extent >>> Handle.AddressBits) * 8;

    public static long MakeExtent(long floor, int size) => floor | ((long)size << (Handle.AddressBits - 3));

    public static ClosureHeader Read(PersistentMemory memory, long closure) =>
        MemoryMarshal.Read<ClosureHeader>(memory.ReadBytes(closure, Bytes));
}
