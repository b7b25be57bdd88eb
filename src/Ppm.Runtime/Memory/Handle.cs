using System.Collections;
using System.Runtime.InteropServices;

namespace Ppm.Memory;

/// <summary>What every public handle holds: a run of elements in one machine's memory.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct Handle : IEquatable<Handle>
{
    public const int AddressBits = 40;
    public const long AddressMask = (1L << AddressBits) - 1;
    public const int MaxMachineId = (1 << 23) - 1;

    /// <summary>Set in the stamp of scratch, and in no other.</summary>
    public const int ScratchStamp = 1 << 23;

    // The machine's id above the address, and the allocation's stamp above the length.
    private readonly long location;
    private readonly long extent;

    public Handle(int machineId, long address, long length, int stamp)
        : this(((long)machineId << AddressBits) | address, ((long)stamp << AddressBits) | length)
    {
    }

    private Handle(long location, long extent) => (this.location, this.extent) = (location, extent);

    /// <summary>The id and the address in one word, never negative.</summary>
    public long Location => location & long.MaxValue;

    public int MachineId => (int)(Location >> AddressBits);

    public long Address => location & AddressMask;

    public long Length => extent & AddressMask;

    /// <summary>Tells apart allocations that had the same address.</summary>
    public int Stamp => (int)(extent >>> AddressBits);

    public bool IsDefault => location == 0;

    public Handle Slice(long start, long length, int elementBytes) =>
        new(location + (start * elementBytes), (extent & ~AddressMask) | length);

    public void ThrowIfDefault()
    {
        if (IsDefault)
        {
            throw DefaultHandle();
        }
    }

    public static InvalidOperationException DefaultHandle() =>
        new("This handle is a default value and refers to no memory. Get one from a Machine or from PArray.Allocate.");

    public bool Equals(Handle other) => location == other.location && extent == other.extent;

    public override bool Equals(object? obj) => obj is Handle other && Equals(other);

    public override int GetHashCode() => HashCode.Combine(location, extent);
}

/// <summary>A public handle, whatever its element type.</summary>
internal interface IHandle
{
    Handle Handle { get; }

    /// <summary>Its elements, or a matrix's rows.</summary>
    IEnumerable Contents { get; }
}
