using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Ppm.Memory;

/// <summary>The open memories of this process, by the id that their handles carry.</summary>
internal static class MemoryDirectory
{
    private const int SlotCount = 1024;
    private static readonly PersistentMemory?[] Slots = new PersistentMemory?[SlotCount];
    private static readonly ConcurrentDictionary<int, PersistentMemory> Open = new();

    /// <summary>The memory that most likely has the handle's id. The caller must check that it does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PersistentMemory? Guess(Handle handle) => Slots[handle.MachineId & (SlotCount - 1)];

    public static PersistentMemory Find(Handle handle)
    {
        if (Guess(handle) is { } guess && guess.Id == handle.MachineId)
        {
            return guess;
        }

        handle.ThrowIfDefault();
        return Open.TryGetValue(handle.MachineId, out var memory)
            ? memory
            : throw new ObjectDisposedException(
                "Machine", "The machine of this handle is disposed, or not open in this process. Open it first.");
    }

    /// <summary>Makes a memory's handles usable, unless another open memory has its id.</summary>
    public static bool TryAdd(PersistentMemory memory)
    {
        if (!Open.TryAdd(memory.Id, memory))
        {
            return false;
        }

        // A file's fast path needs its slot. A memory with no direct window takes the slow path either way.
        ref var slot = ref Slots[memory.Id & (SlotCount - 1)];
        var occupant = Volatile.Read(ref slot);
        if (occupant is null || occupant.Window.Length == 0)
        {
            Interlocked.CompareExchange(ref slot, memory, occupant);
        }

        return true;
    }

    public static void Remove(PersistentMemory memory)
    {
        Interlocked.CompareExchange(ref Slots[memory.Id & (SlotCount - 1)], null, memory);
        Open.TryRemove(KeyValuePair.Create(memory.Id, memory));
    }
}
