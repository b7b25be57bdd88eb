using Ppm.Capsules;
using Ppm.Memory;
using static Ppm.Simulation.Tests.DequeAudit;

namespace Ppm.Simulation.Tests;

/// <summary>
/// Checks the deques at each store, and the heap after each change. It has no state, so a search can undo.
/// </summary>
internal sealed class ProtocolAudit(SimulatedRun run) : RunObserver
{
    private readonly DequeAudit deques = new(run);
    private readonly Arena arena = run.Memory.Arena;
    private readonly long firstBlock = run.Memory.Geometry.Align(Roots.End + Block.HeaderBytes);

    public static SimulationOptions Options(int dequeSlots) => new()
    {
        DequeSlots = dequeSlots,
        FindsCreationSites = false,
        Observe = run => new ProtocolAudit(run),
    };

    public override void Applying(SimulatedProcessor processor, in Access access)
    {
        if (access.MayWrite)
        {
            deques.CheckStore(processor, access);
            Require(
                access.Address is <= Roots.HeapLock or >= Roots.RunState
                    || arena.Word(Roots.HeapLock) == processor.Index + 1,
                "the heap is changed without its lock");
        }
    }

    public override void Applied(SimulatedProcessor processor, in Access access)
    {
        if (access.MayWrite)
        {
            deques.CheckLayout(access);
        }

        if (access is { Op: Op.Write, Address: Roots.HeapLock })
        {
            CheckHeap();
        }
    }

    public override void Ended(SimulatedProcessor processor, Ending ending)
    {
        if (ending == Ending.Completed && processor.Pointer.Step == Step.Finish && arena.Word(Roots.HeapLock) == 0)
        {
            Require(
                CheckHeap() == run.Memory.Allocations.Save().Count(array => !array.IsScratch),
                "an array is leaked");
        }
    }

    /// <summary>
    /// Checks that the blocks tile the heap and that the lists hold the right ones, and counts the arrays.
    /// </summary>
    private int CheckHeap()
    {
        Span<int> counts = stackalloc int[(int)BlockKind.Catalog + 1];
        long block = firstBlock, end = firstBlock + arena.Word(Roots.HeapUsed), size = 0;
        for (var previous = BlockKind.Invalid; block < end; block += size)
        {
            var kind = KindOf(block);
            Require(arena.Word(block + Block.PreviousSize) == size, "a block does not know its neighbour's size");
            size = arena.Word(block + Block.Size);
            Require(size > 0 && kind != BlockKind.Invalid, "a block has no header");
            Require(kind != BlockKind.Free || previous != BlockKind.Free, "free neighbours are not merged");
            counts[(int)(previous = kind)]++;
        }

        Require(block == end && size == arena.Word(Roots.HeapLastSize), "the blocks do not end with the heap");
        Require(
            LengthOf(Roots.RunBlocks, BlockKind.Run) == counts[(int)BlockKind.Run],
            "a block of the run is not listed");
        int free = 0;
        for (int bin = 0; bin < Roots.HeapBinCount; bin++)
        {
            free += LengthOf(Roots.HeapBins + (8 * bin), BlockKind.Free);
        }

        Require(free == counts[(int)BlockKind.Free], "a free block is in no bin");
        return counts[(int)BlockKind.Array];
    }

    private int LengthOf(long head, BlockKind kind)
    {
        int length = 0;
        for (long block =
            arena.Word(head), previous = 0; block != 0; (previous, block) = (block, arena.Word(block + Block.Next)))
        {
            Require(KindOf(block) == kind
                && arena.Word(block + Block.Previous) == previous, "a list of blocks is broken");
            length++;
        }

        return length;
    }

    private BlockKind KindOf(long block) => Block.KindOf(block, arena.Word(block + Block.Tag));
}
