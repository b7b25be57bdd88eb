using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>One machine's way to the memory from outside capsules. The hosts of all processes take turns.</summary>
internal sealed class Host(FileMemory memory, FileLocks locks)
{
    private readonly Heap heap = memory.HostHeap();

    public FileMemory Memory => memory;

    public FileLocks Locks => locks;

    /// <summary>Takes a turn, in which the catalog and the run's record may be read. Turns do not nest.</summary>
    public FileLocks.Held Enter() => locks.Take(LockByte.Host);

    /// <summary>Precedes the writes of a turn, and finishes what a killed host has left.</summary>
    public Heap Write()
    {
        memory.PrepareToWrite();
        heap.Recover();
        StagedBlock.Recover(heap);
        if (memory.MayHaveOrphanedScratch && !memory.Layout.Disk.Locks.IsHeldByOthers(LockByte.Writing))
        {
            heap.FreeChain(Roots.HostScratch, Block.Next);
        }

        memory.MayHaveOrphanedScratch = false;
        return heap;
    }
}
