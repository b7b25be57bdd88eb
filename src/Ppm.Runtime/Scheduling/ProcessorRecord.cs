using Ppm.Memory;

namespace Ppm.Scheduling;

/// <summary>
/// A processor's place in persistent memory: its restart pointer, the closures of its scheduler capsules, and its
/// deque. All zeros is an idle processor with an empty deque. Words that others poll have cache lines of their own.
/// </summary>
internal readonly record struct ProcessorRecord(long Address, int Slots)
{
    public const int SlotBytes = 16;

    /// <summary>Beside its entry, a slot holds the join whose right branch is the job.</summary>
    public const int SlotJoin = 8;

    private const int RingOffset = 256;

    public long Restart => Address;

    /// <summary>Counts pushes less pops, without wrapping. Only the owner writes it.</summary>
    public long Bottom => Address + 8;

    /// <summary>The last stack that <see cref="StackPool"/> has looked at, and one that it is adding.</summary>
    public long PoolCursor => Address + 16;

    public long NewStack => Address + 24;

    /// <summary>Three words, for <see cref="Joins"/>.</summary>
    public long ArriveClosure => Address + 32;

    /// <summary>Seven words, for <see cref="Thief"/>.</summary>
    public long GrabClosure => Address + 64;

    /// <summary>Counts steals, without wrapping. Anyone may advance it, by CAM.</summary>
    public long Top => Address + 192;

    public static int BytesFor(int slots) => RingOffset + (slots * SlotBytes);

    public static ProcessorRecord Of(PersistentMemory memory, int processor) =>
        new(memory.Read(Roots.Processors + (processor * 8L)), memory.Geometry.DequeSlots);

    public long Slot(long index) => Address + RingOffset + ((index & (Slots - 1)) * SlotBytes);
}
