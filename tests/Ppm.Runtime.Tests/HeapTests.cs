using CsCheck;
using Ppm.Memory;

namespace Ppm.Runtime.Tests;

public sealed class HeapTests
{
    private const int Links = 16;

    // Each step frees the block at a link, or allocates one there, and dies after so many writes.
    private static readonly Gen<(int Link, int Bytes, int Writes)[]> Steps =
        Gen.Select(Gen.Int[0, Links - 1], Gen.Int[0, 9000], Gen.Int[0, 40]).Array[1, 150];

    [Theory]
    [InlineData(64)]
    [InlineData(256)]
    public void Crashes_neither_leak_a_block_nor_hand_one_out_twice(int alignment)
    {
        var random = new PCG(1, (ulong)alignment);
        for (int round = 0; round < 200; round++)
        {
            var memory = new CrashingMemory(alignment);
            var heap = new Heap(memory, holder: 1);
            foreach (var (link, bytes, writes) in Steps.Generate(random, null, out _))
            {
                memory.WritesLeft = writes;
                var crash = Record.Exception(() => Toggle(heap, link, bytes));
                Assert.True(crash is null or OperationCanceledException, crash?.ToString());

                // The same holder restarts, or another takes over.
                memory.WritesLeft = int.MaxValue;
                heap = new Heap(memory, holder: 1 + (bytes % 2));
                heap.Recover();
                AssertApart(memory);
            }

            for (int link = 0; link < Links; link++)
            {
                heap.FreeAt(AddressOf(link));
            }

            Assert.Equal(
                (0, 0, 0),
                (memory.Read(Roots.HeapUsed), memory.Read(Roots.HeapOccupiedBins), memory.Read(Roots.RunBlocks)));
        }
    }

    [Fact]
    public void Neighbours_merge_to_hold_a_larger_block()
    {
        var heap = new Heap(new CrashingMemory(64), holder: 1);
        long[] blocks = [.. Enumerable.Range(0, 4).Select(_ => heap.Allocate(0, 1000, BlockKind.Array))];
        heap.Free(blocks[0]);
        heap.Free(blocks[2]);
        heap.Free(blocks[1]);
        Assert.Equal(blocks[0], heap.Allocate(0, 3000, BlockKind.Array));
    }

    [Fact]
    public void A_refused_allocation_changes_nothing_and_releases_the_lock()
    {
        var memory = new CrashingMemory(64);
        Assert.Throws<PpmException>(() => new Heap(memory, holder: 1).Allocate(AddressOf(0), 1 << 21, BlockKind.Array));
        Assert.Equal((0, 0, 0), (memory.Read(Roots.HeapUsed), memory.Read(Roots.HeapLock), memory.Read(AddressOf(0))));
    }

    [Fact]
    public void Freeing_a_block_twice_is_refused()
    {
        var heap = new Heap(new CrashingMemory(64), holder: 1);
        long block = heap.Allocate(0, 8, BlockKind.Array);
        heap.Allocate(0, 8, BlockKind.Array);
        heap.Free(block);
        Assert.Throws<PpmException>(() => heap.Free(block));
    }

    private static long AddressOf(int link) => Roots.Processors + (link * 8);

    private static void Toggle(Heap heap, int link, int bytes)
    {
        if (heap.Memory.Read(AddressOf(link)) == 0)
        {
            heap.Allocate(AddressOf(link), bytes, link % 2 == 0 ? BlockKind.Array : BlockKind.Run);
        }
        else
        {
            heap.FreeAt(AddressOf(link));
        }
    }

    private static void AssertApart(CrashingMemory memory)
    {
        long end = 0;
        foreach (long block in Enumerable.Range(0, Links).Select(link => memory.Read(AddressOf(link)))
            .Where(block => block != 0).Order())
        {
            Assert.True(block - Block.HeaderBytes >= end && block % memory.Geometry.Alignment == 0);
            end = block + memory.Read(block + Block.Bytes);
        }
    }
}
