using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Simulation;

/// <summary>An array, cell or scratch of the user's, as the simulator knows it.</summary>
/// <param name="handle">All of it.</param>
/// <param name="element">Its element type.</param>
/// <param name="owner">For a capsule's scratch, the continuation that frees it; else 0.</param>
internal sealed class Allocation(Handle handle, ElementType element, long owner)
{
    public Handle Handle { get; } = handle;

    public ElementType Element { get; } = element;

    public long Owner { get; } = owner;

    public long Address => Handle.Address;

    public long Bytes => Handle.Length * Element.Bytes;

    public bool IsScratch => (Handle.Stamp & Handle.ScratchStamp) != 0;

    public string? Name { get; set; }

    public SourceLine? CreatedAt { get; set; }

    public SourceLine? FreedAt { get; set; }

    /// <summary>The next live allocation that has the same stamp.</summary>
    public Allocation? Namesake { get; set; }

    /// <summary>The recording that last touched this, and where it is among that trace's arrays.</summary>
    public (long Recording, int Index) LastUse { get; set; }

    /// <summary>Who has touched each of its locations in a parallel branch.</summary>
    public Pages<Shadow>? Shadows { get; set; }

    public long AddressOf(long index) => Address + (index * Element.Bytes);

    public bool Holds(Handle part) => part.Stamp == Handle.Stamp && (ulong)(part.Address - Address) <= (ulong)Bytes;

    public long IndexOf(long address) => (address - Address) / Element.Bytes;

    public string ElementAt(long address) => $"index {IndexOf(address)} of {this}";

    public override string ToString() => Name is not null
        ? $"the array {PrintableText.Quote(Name)}"
        : $"the {(IsScratch ? "scratch" : "array")} {Element.Type.Name}[{Handle.Length}]"
            + (CreatedAt is null ? "" : $" (created at {CreatedAt})");
}
