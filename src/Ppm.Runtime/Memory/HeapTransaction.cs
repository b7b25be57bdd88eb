using System.Runtime.InteropServices;

namespace Ppm.Memory;

/// <summary>
/// An all-or-nothing change to the heap's words, under its lock. The writes go to a redo log, one store arms the log,
/// and whoever holds the lock next finishes an armed log. The lock passes on when its holder dies.
/// </summary>
/// <param name="memory">The heap's memory.</param>
/// <param name="holder">
/// Not 0, the same after a soft fault, and shared with no one who may run at the same time.
/// </param>
internal sealed class HeapTransaction(PersistentMemory memory, long holder) : IDisposable
{
    private readonly Entry[] entries = new Entry[Roots.HeapLogEntries];
    private int count;

    public long this[long address]
    {
        get => IndexOf(address) is var index && index < count ? entries[index].Value : memory.Read(address);
        set
        {
            int index = IndexOf(address);
            entries[index] = new(address, value);
            count = Math.Max(count, index + 1);
        }
    }

    /// <summary>Whether a fault may have left this holder's lock or anyone's log behind.</summary>
    public bool NeedsRecovery => memory.Read(Roots.HeapLock) == holder || memory.Read(Roots.HeapLogCount) != 0;

    /// <summary>Takes the lock, which <see cref="Dispose"/> releases.</summary>
    public HeapTransaction Begin()
    {
        for (long seen; (seen = memory.Read(Roots.HeapLock)) != holder;)
        {
            if (seen == 0 || memory.IsHolderDead(seen))
            {
                memory.Cam(Roots.HeapLock, seen, holder);
            }
            else
            {
                memory.AwaitHolder(seen);
            }
        }

        try
        {
            FinishArmedLog();
        }
        catch (PpmException)
        {
            Dispose();
            throw;
        }

        return this;
    }

    public void Commit()
    {
        var log = MemoryMarshal.AsBytes(entries.AsSpan(0, count));
        log.CopyTo(memory.WriteBytes(Roots.HeapLog, log.Length));
        memory.Write(Roots.HeapLogCount, count);
        Apply();
    }

    public void Dispose()
    {
        count = 0;
        memory.Write(Roots.HeapLock, 0);
    }

    private void FinishArmedLog()
    {
        long armed = memory.Read(Roots.HeapLogCount);
        count = (ulong)armed <= Roots.HeapLogEntries
            ? (int)armed
            : throw PpmException.Damaged("the heap's log is too long");
        if (count > 0)
        {
            var log = MemoryMarshal.AsBytes(entries.AsSpan(0, count));
            memory.ReadBytes(Roots.HeapLog, log.Length).CopyTo(log);
            Apply();
        }
    }

    private void Apply()
    {
        foreach (var entry in entries.AsSpan(0, count))
        {
            memory.Write(entry.Address, entry.Value);
        }

        memory.Write(Roots.HeapLogCount, 0);
        count = 0;
    }

    private int IndexOf(long address)
    {
        int index = 0;
        while (index < count && entries[index].Address != address)
        {
            index++;
        }

        return index;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Entry(long Address, long Value);
}
