using System.Numerics;
using Ppm.Memory;

namespace Ppm.Tool.Checking;

/// <summary>Every block of a heap, in order. Making the map verifies their headers and the heap's lists.</summary>
internal sealed class HeapMap
{
    private readonly PersistentMemory memory;
    private readonly Dictionary<long, (BlockKind Kind, long Size)> blocks = [];

    public HeapMap(PersistentMemory memory)
    {
        this.memory = memory;
        MapBlocks();
        CheckBins();
        CheckList(Roots.RunBlocks, BlockKind.Run);
        CheckList(Roots.HostScratch, BlockKind.HostScratch);
    }

    public int Count => blocks.Count;

    public IEnumerable<long> Of(BlockKind kind) =>
        blocks.Where(block => block.Value.Kind == kind).Select(block => block.Key);

    public long BytesOf(BlockKind kind) => Of(kind).Sum(block => blocks[block].Size);

    public bool Is(long block, BlockKind kind) => blocks.GetValueOrDefault(block).Kind == kind;

    private void MapBlocks()
    {
        var geometry = memory.Geometry;
        long block = geometry.Align(Roots.End + Block.HeaderBytes);
        long end = block + memory.Read(Roots.HeapUsed);
        (BlockKind Kind, long Size) previous = default;
        for (; block < end; block += previous.Size)
        {
            long size = memory.Read(block + Block.Size);
            var kind = Block.KindOf(block, memory.Read(block + Block.Tag));
            FileCheck.Require(kind != BlockKind.Invalid, $"the block at {block} has no valid tag");
            FileCheck.Require(
                size > 0 && size <= end - block && size == geometry.Align(size)
                    && memory.Read(block + Block.PreviousSize) == previous.Size
                    && (kind == BlockKind.Free || Fits(memory.Read(block + Block.Bytes), size - geometry.Alignment)),
                $"the sizes of the block at {block} do not agree");
            FileCheck.Require(
                kind != BlockKind.Free || (previous.Kind != BlockKind.Free && block + size < end),
                $"the free block at {block} is not merged with its neighbour");
            blocks[block] = previous = (kind, size);
        }

        FileCheck.Require(
            block == end && memory.Read(Roots.HeapLastSize) == previous.Size,
            "the heap does not end with its last block");
        memory.Read(end - Block.HeaderBytes - sizeof(long));
    }

    private bool Fits(long bytes, long room) =>
        room - memory.Geometry.Align(bytes) is >= 0 and var slack && slack <= Block.SlackAfter(bytes);

    private void CheckBins()
    {
        long occupied = memory.Read(Roots.HeapOccupiedBins);
        int listed = 0;
        for (int bin = 0; bin < Roots.HeapBinCount; bin++)
        {
            var free = ListAt(Roots.HeapBins + (bin * sizeof(long)), BlockKind.Free);
            FileCheck.Require(
                free.Count > 0 == ((occupied >> bin & 1) == 1)
                    && free.TrueForAll(block => BitOperations.Log2((ulong)blocks[block].Size) == bin),
                $"bin {bin} of the free blocks holds the wrong ones");
            listed += free.Count;
        }

        FileCheck.Require(listed == Of(BlockKind.Free).Count(), "a free block is in no bin");
    }

    private void CheckList(long head, BlockKind kind) =>
        FileCheck.Require(ListAt(head, kind).Count == Of(kind).Count(), "a block of closures or scratch is in no list");

    // Each block names its predecessor, which rules out a cycle.
    private List<long> ListAt(long head, BlockKind kind)
    {
        List<long> list = [];
        for (long block = memory.Read(head); block != 0; block = memory.Read(block + Block.Next))
        {
            FileCheck.Require(
                Is(block, kind) && memory.Read(block + Block.Previous) == list.LastOrDefault(),
                $"a list of blocks is broken at {block}");
            list.Add(block);
        }

        return list;
    }
}
