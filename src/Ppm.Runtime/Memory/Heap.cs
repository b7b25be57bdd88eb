using System.Diagnostics.CodeAnalysis;

namespace Ppm.Memory;

/// <summary>
/// One thread's access to the heap. An allocation and the store of its address are one transaction, as are a release
/// and the removal of its address, so a fault can neither leak a block nor free it twice.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Disposing the transaction releases the lock, after each use.")]
internal sealed class Heap
{
    private readonly HeapTransaction transaction;
    private readonly FreeSpace space;

    /// <param name="memory">The memory to allocate from.</param>
    /// <param name="holder">The name under which the lock is held; see <see cref="HeapTransaction"/>.</param>
    public Heap(PersistentMemory memory, long holder)
    {
        Memory = memory;
        transaction = new(memory, holder);
        space = new(memory, transaction);
    }

    public PersistentMemory Memory { get; }

    public long FirstBlock => space.FirstBlock;

    /// <summary>Finishes what a fault interrupted. Whoever restarts or adopts a capsule calls this first.</summary>
    public void Recover()
    {
        if (transaction.NeedsRecovery)
        {
            transaction.Begin().Dispose();
        }
    }

    /// <summary>
    /// Allocates a block, not zeroed, and stores its address at <paramref name="link"/> unless that is 0.
    /// </summary>
    public long Allocate(long link, long bytes, BlockKind kind)
    {
        using var words = transaction.Begin();
        long block = space.Take(Memory.Geometry.Align(bytes + Block.SlackAfter(bytes)) + Memory.Geometry.Alignment);
        int stamp = kind == BlockKind.Array ? (int)(++words[Roots.HeapSerial] & (Handle.ScratchStamp - 1)) : 0;
        words[block + Block.Link] = 0;
        words[block + Block.Bytes] = bytes;
        words[block + Block.Tag] = Block.MakeTag(block, kind, stamp);
        if (ListOf(kind) is { } head)
        {
            space.Link(head, block);
        }
        else
        {
            words[block + Block.IsNamed] = 0;
        }

        if (link != 0)
        {
            words[link] = block;
        }

        words.Commit();
        return block;
    }

    /// <summary>
    /// Frees the block whose address is stored at <paramref name="link"/>, if any, and clears the link.
    /// </summary>
    public void FreeAt(long link) => FreeFirst(link, nextField: null);

    /// <summary>Frees a list of blocks, each of which holds the next in a field of its header.</summary>
    public void FreeChain(long link, long nextField = Block.Link)
    {
        while (Memory.Read(link) != 0)
        {
            FreeFirst(link, nextField);
        }
    }

    /// <summary>Frees a block that no link leads to.</summary>
    public void Free(long block)
    {
        using var words = transaction.Begin();
        Release(block);
        words.Commit();
    }

    public BlockKind KindOf(long block) => Block.KindOf(block, Memory.Read(block + Block.Tag));

    /// <summary>The handle of a whole block of user data.</summary>
    public Handle HandleOf(long block, long length) =>
        new(Memory.Id, block, length, Block.StampOf(Memory.Read(block + Block.Tag)));

    /// <summary>Checks that a handle is a whole, live array of this heap.</summary>
    public void RequireFreeable(Handle handle, ElementType element)
    {
        handle.ThrowIfDefault();
        string? fault =
            handle.MachineId != Memory.Id ? "it belongs to another machine"
            : (handle.Stamp & Handle.ScratchStamp) != 0 ? "it is scratch, which is freed when its method returns"
            : handle.Address < FirstBlock
                || handle.Address != Memory.Geometry.Align(handle.Address)
                || Memory.Read(handle.Address + Block.Tag)
                    != Block.MakeTag(handle.Address, BlockKind.Array, handle.Stamp)
                || Memory.Read(handle.Address + Block.Bytes) != handle.Length * element.Bytes
                ? "it is freed already, or is only a part of an array"
            : Memory.Read(handle.Address + Block.IsNamed) != 0 ? "it has a name, which Machine.Delete frees it by"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"This handle cannot be freed: {fault}. Free each whole array once.");
        }
    }

    private static long? ListOf(BlockKind kind) => kind switch
    {
        BlockKind.Run => Roots.RunBlocks,
        BlockKind.HostScratch => Roots.HostScratch,
        _ => null,
    };

    private void FreeFirst(long link, long? nextField)
    {
        using var words = transaction.Begin();
        long block = words[link];
        if (block != 0)
        {
            long next = nextField is { } field ? words[block + field] : 0;
            Release(block);
            words[link] = next;
            words.Commit();
        }
    }

    private void Release(long block)
    {
        switch (KindOf(block))
        {
            case BlockKind.Invalid or BlockKind.Free:
                throw PpmException.Damaged(
                    $"the block at {block} is not allocated; parallel branches may both free it");
            case var kind when ListOf(kind) is { } head:
                space.Unlink(head, block);
                break;
        }

        space.Give(block);
    }
}
