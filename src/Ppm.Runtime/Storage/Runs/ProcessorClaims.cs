using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>
/// The processor records that one machine owns. A record belongs to whoever holds its lock, so a dead processor has
/// exactly one heir, who restarts it, and a paused one has none.
/// </summary>
internal sealed class ProcessorClaims(FileMemory memory, FileLocks locks)
{
    private readonly bool[] isMine = new bool[Roots.MaxProcessors];
    private readonly Lock gate = new();

    /// <summary>The records that were taken over from an owner who had not let go of them.</summary>
    public long HardFaults { get; private set; }

    /// <summary>A word that is 1 while a record has an owner, dead or alive.</summary>
    public static long IsOwnedWord(PersistentMemory memory, int index) =>
        ProcessorRecord.Of(memory, index).Address + Block.Link;

    public static bool HasThread(PersistentMemory memory, int index) =>
        new Pointer(memory.Read(ProcessorRecord.Of(memory, index).Restart)).Step != Step.Steal;

    /// <summary>Claims records, in a host's turn: first those with work, then idle ones, then new ones.</summary>
    public List<int> Claim(Heap heap, int wanted)
    {
        List<int> claimed = [];
        var existing = Enumerable.Range(0, RunRecord.ProcessorCount(memory)).ToList();
        foreach (int index in existing.FindAll(index => HasThread(memory, index)).Concat(existing))
        {
            if (claimed.Count < wanted && TryClaim(index))
            {
                claimed.Add(index);
            }
        }

        while (claimed.Count < wanted && (claimed.Count == 0 || RunRecord.ProcessorCount(memory) < Roots.MaxProcessors))
        {
            if (RunRecord.AddProcessor(heap) is var index && TryClaim(index))
            {
                claimed.Add(index);
            }
        }

        return claimed;
    }

    /// <summary>Swaps an idle record for one that has a thread and no owner, if there is any.</summary>
    public int? TryAdopt(int idle)
    {
        for (int index = 0, count = RunRecord.ProcessorCount(memory); index < count; index++)
        {
            if (!isMine[index] && HasThread(memory, index) && TryClaim(index))
            {
                Release(idle);
                return index;
            }
        }

        return null;
    }

    public void ReleaseAll()
    {
        for (int index; (index = isMine.AsSpan().IndexOf(true)) >= 0;)
        {
            Release(index);
        }
    }

    private bool TryClaim(int index)
    {
        lock (gate)
        {
            long record = ProcessorRecord.Of(memory, index).Address;
            if (Block.KindOf(record, memory.Read(record + Block.Tag)) != BlockKind.Run)
            {
                throw PpmException.Damaged($"processor {index} has no record");
            }

            if (isMine[index] || !locks.TryTake(LockByte.Processor(index)))
            {
                return false;
            }

            isMine[index] = true;
            HardFaults += memory.Read(IsOwnedWord(memory, index)) != 0 ? 1 : 0;
            memory.Write(IsOwnedWord(memory, index), 1);
            return true;
        }
    }

    private void Release(int index)
    {
        lock (gate)
        {
            isMine[index] = false;
            try
            {
                memory.Write(IsOwnedWord(memory, index), 0);
            }
            finally
            {
                locks.Release(LockByte.Processor(index));
            }
        }
    }
}
