using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Scheduling;

/// <summary>
/// The ring of stacks that one processor starts stolen branches on. Only it takes them, so that needs no CAM, and
/// whoever goes on after a join gives the branch's stack back.
/// </summary>
internal sealed class StackPool(Heap heap, ProcessorRecord me)
{
    // A new stack breaks up the run of busy ones that it ends, so the ring stays within a small multiple of those.
    private const int Probes = 4;

    private readonly PersistentMemory memory = heap.Memory;

    /// <summary>A free stack. A restart may find another, which is as good until a later capsule marks it.</summary>
    public long FindFree()
    {
        long cursor = memory.Read(me.PoolCursor);
        if (cursor != 0 && memory.Read(me.NewStack) == 0)
        {
            for (int probe = 1; memory.Read(cursor + ThreadStack.Owner) != 0 && probe < Probes; probe++)
            {
                cursor = memory.Read(cursor + ThreadStack.NextInPool);
            }

            memory.Write(me.PoolCursor, cursor);
            if (memory.Read(cursor + ThreadStack.Owner) == 0)
            {
                return cursor;
            }
        }

        return AddAfter(cursor);
    }

    private long AddAfter(long cursor)
    {
        long stack = memory.Read(me.NewStack);
        long next = cursor == 0 ? 0 : memory.Read(cursor + ThreadStack.NextInPool);
        if (stack == 0 || (stack != cursor && stack != next))
        {
            stack = ThreadStack.Create(heap, me.NewStack);
            memory.Write(stack + ThreadStack.NextInPool, cursor == 0 ? stack : next);
            if (cursor != 0)
            {
                memory.Write(cursor + ThreadStack.NextInPool, stack);
            }
        }

        memory.Write(me.PoolCursor, stack);
        memory.Write(me.NewStack, 0);
        return stack;
    }
}
