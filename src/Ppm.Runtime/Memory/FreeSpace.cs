using System.Numerics;

namespace Ppm.Memory;

/// <summary>
/// Finds and merges free blocks inside a transaction. Free blocks lie in bins by power of two, never next to each
/// other, and never last: the last merges into the untouched space at the end.
/// </summary>
internal sealed class FreeSpace(PersistentMemory memory, HeapTransaction words)
{
    // Blocks in a size's own bin may be too small, and searching them all would not take constant time.
    private const int Probes = 8;

    public long FirstBlock { get; } = memory.Geometry.Align(Roots.End + Block.HeaderBytes);

    /// <summary>Takes a block of exactly this size, and sets its own and its successor's size fields.</summary>
    public long Take(long size)
    {
        long block = FindFree(size);
        if (block == 0)
        {
            return Extend(size);
        }

        long available = SizeOf(block);
        RemoveFromBin(block, available);
        if (available > size)
        {
            words[block + Block.Size] = size;
            words[block + size + Block.PreviousSize] = size;
            AddToBin(block + size, available - size);
        }

        return block;
    }

    public void Give(long block)
    {
        long size = SizeOf(block);
        long end = FirstBlock + words[Roots.HeapUsed];
        words[block + Block.Tag] = 0;
        if (block + size < end && IsFree(block + size))
        {
            long nextSize = SizeOf(block + size);
            RemoveFromBin(block + size, nextSize);
            size += nextSize;
        }

        long previousSize = words[block + Block.PreviousSize];
        if (previousSize != 0 && IsFree(block - previousSize))
        {
            block -= previousSize;
            size += previousSize;
            RemoveFromBin(block, previousSize);
        }

        if (block + size == end)
        {
            words[Roots.HeapUsed] = block - FirstBlock;
            words[Roots.HeapLastSize] = words[block + Block.PreviousSize];
        }
        else
        {
            AddToBin(block, size);
        }
    }

    public void Link(long head, long block)
    {
        long first = words[head];
        words[block + Block.Next] = first;
        words[block + Block.Previous] = 0;
        if (first != 0)
        {
            words[Checked(first) + Block.Previous] = block;
        }

        words[head] = block;
    }

    public void Unlink(long head, long block)
    {
        long next = words[block + Block.Next];
        long previous = words[block + Block.Previous];
        words[previous == 0 ? head : Checked(previous) + Block.Next] = next;
        if (next != 0)
        {
            words[Checked(next) + Block.Previous] = previous;
        }
    }

    private static int BinOf(long size) => BitOperations.Log2((ulong)size);

    private static long HeadOf(int bin) => Roots.HeapBins + (bin * 8);

    private long FindFree(long size)
    {
        int bin = BinOf(size);
        long occupied = words[Roots.HeapOccupiedBins];
        long block = (occupied >> bin & 1) == 0 ? 0 : words[HeadOf(bin)];
        for (int probe = 0; probe < Probes && block != 0; probe++, block = words[block + Block.Next])
        {
            if (SizeOf(block) >= size)
            {
                return RequireFree(block);
            }
        }

        long larger = occupied & (-2L << bin);
        return larger == 0 ? 0 : RequireFree(words[HeadOf(BitOperations.TrailingZeroCount(larger))]);

        long RequireFree(long found) => IsFree(found) && SizeOf(found) >= size
            ? found
            : throw PpmException.Damaged($"the block at {found} is listed as free and is not");
    }

    private long Extend(long size)
    {
        long used = words[Roots.HeapUsed];
        if ((ulong)used > Handle.AddressMask || used != memory.Geometry.Align(used))
        {
            throw PpmException.Damaged("the heap's size is impossible");
        }

        long block = FirstBlock + used;
        memory.Grow(block + size);
        words[block + Block.Size] = size;
        words[block + Block.PreviousSize] = words[Roots.HeapLastSize];
        words[Roots.HeapUsed] = used + size;
        words[Roots.HeapLastSize] = size;
        return block;
    }

    private void AddToBin(long block, long size)
    {
        words[block + Block.Size] = size;
        words[block + size + Block.PreviousSize] = size;
        words[block + Block.Tag] = Block.MakeTag(block, BlockKind.Free, 0);
        Link(HeadOf(BinOf(size)), block);
        words[Roots.HeapOccupiedBins] |= 1L << BinOf(size);
    }

    private void RemoveFromBin(long block, long size)
    {
        Unlink(HeadOf(BinOf(size)), block);
        if (words[HeadOf(BinOf(size))] == 0)
        {
            words[Roots.HeapOccupiedBins] &= ~(1L << BinOf(size));
        }
    }

    private bool IsFree(long block) => Block.KindOf(block, words[Checked(block) + Block.Tag]) == BlockKind.Free;

    private long SizeOf(long block)
    {
        long size = words[Checked(block) + Block.Size];
        return size > 0 && size == memory.Geometry.Align(size) && size <= FirstBlock + words[Roots.HeapUsed] - block
            ? size
            : throw PpmException.Damaged($"the block at {block} has an impossible size");
    }

    // A bad address must be refused before the log is armed: afterwards every recovery would trip over it.
    private long Checked(long block) =>
        block >= FirstBlock && block < FirstBlock + words[Roots.HeapUsed] && block == memory.Geometry.Align(block)
            ? block
            : throw PpmException.Damaged($"a list of blocks leads to {block}, where no block can be");
}
