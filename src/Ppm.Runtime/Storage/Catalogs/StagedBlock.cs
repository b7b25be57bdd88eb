using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// Links and unlinks the catalog's blocks with one store each. Meanwhile a block hangs from a root of its own, and
/// another names the link that is to change, so that after a crash it is either kept or freed.
/// </summary>
internal static class StagedBlock
{
    /// <summary>Stores a new block at <paramref name="link"/>, with <paramref name="next"/> after it.</summary>
    public static long Insert(Heap heap, long link, ReadOnlySpan<byte> content, long next = 0)
    {
        var memory = heap.Memory;
        long block = heap.Allocate(FileRoots.Staged, content.Length, BlockKind.Catalog);
        content.CopyTo(memory.WriteBytes(block, content.Length));
        memory.Write(block + Block.Link, next);
        memory.Write(FileRoots.StagedLink, link);
        memory.Write(link, block);
        Recover(heap);
        return block;
    }

    /// <summary>Frees the block at <paramref name="link"/>, if any, and puts the one after it there.</summary>
    public static void Remove(Heap heap, long link)
    {
        var memory = heap.Memory;
        if (memory.Read(link) is var block and not 0)
        {
            memory.Write(FileRoots.StagedLink, link);
            memory.Write(FileRoots.Staged, block);
            memory.Write(link, memory.Read(block + Block.Link));
            Recover(heap);
        }
    }

    public static void Recover(Heap heap)
    {
        var memory = heap.Memory;
        long link = memory.Read(FileRoots.StagedLink);
        if (memory.Read(FileRoots.Staged) is var block and not 0)
        {
            if (link != 0 && memory.Read(link) == block)
            {
                memory.Write(FileRoots.Staged, 0);
            }
            else
            {
                heap.FreeAt(FileRoots.Staged);
            }
        }

        if (link != 0)
        {
            memory.Write(FileRoots.StagedLink, 0);
        }
    }
}
