using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>
/// Makes a capsule's use of the heap idempotent. Its allocations are listed on its stack, so that a restart finds the
/// same blocks, and its releases wait for <see cref="Step.Settle"/>, a capsule that follows it and empties the list.
/// </summary>
internal sealed class Journal(Heap heap)
{
    private readonly PersistentMemory memory = heap.Memory;
    private readonly HashSet<long> released = [];
    private readonly List<long> releaseOrder = [];

    // The link that leads to the next block of an earlier attempt; 0 until this attempt allocates.
    private long cursor;

    public static Pointer Settle(Heap heap, long stack)
    {
        var memory = heap.Memory;
        if (memory.Read(stack + ThreadStack.Journal) != 0)
        {
            heap.FreeChain(memory.Read(stack + ThreadStack.Unclaimed));
            memory.Write(stack + ThreadStack.Journal, 0);
        }

        heap.FreeChain(stack + ThreadStack.Frees, Block.FreeLink);
        return new(memory.Read(stack + ThreadStack.AfterSettle));
    }

    public long Allocate(long limit, long bytes, BlockKind kind)
    {
        if (cursor == 0)
        {
            cursor = ThreadStack.Of(memory, limit) + ThreadStack.Journal;
        }

        long block = memory.Read(cursor);
        if (block == 0 || memory.Read(block + Block.Bytes) != bytes || heap.KindOf(block) != kind)
        {
            // A [Commit] method may ask for other blocks when it is restarted.
            heap.FreeChain(cursor);
            if (bytes >= memory.Geometry.ChunkBytes)
            {
                ThreadStack.TrimAfter(heap, limit);
            }

            block = heap.Allocate(cursor, bytes, kind);
        }

        cursor = block + Block.Link;
        return block;
    }

    /// <summary>Frees a block when the capsule has ended. False if the capsule has asked for that before.</summary>
    public bool Release(long block)
    {
        if (!released.Add(block))
        {
            return false;
        }

        releaseOrder.Add(block);
        return true;
    }

    /// <summary>Writes the arguments of the settling capsule, which goes on to <paramref name="next"/>.</summary>
    public Pointer Close(long stack, Pointer next)
    {
        long first = 0;
        foreach (long block in releaseOrder)
        {
            memory.Write(block + Block.FreeLink, first);
            first = block;
        }

        memory.Write(stack + ThreadStack.Unclaimed, cursor == 0 ? stack + ThreadStack.Journal : cursor);
        memory.Write(stack + ThreadStack.Frees, first);
        memory.Write(stack + ThreadStack.AfterSettle, next.Word);
        Forget();
        return new(Step.Settle, stack);
    }

    public void Forget()
    {
        cursor = 0;
        released.Clear();
        releaseOrder.Clear();
    }
}
