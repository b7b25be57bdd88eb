using Ppm.Memory;

namespace Ppm.Simulation;

/// <summary>The live allocations, by stamp, and the last few that were freed, to name them in errors.</summary>
internal sealed class AllocationTable
{
    private const int RememberedFreed = 4096;

    private readonly Dictionary<int, Allocation?> live = [];
    private readonly Queue<Allocation> freed = new();
    private Allocation[]? saved;

    /// <summary>Hears of each allocation that is freed, while its bytes are still there.</summary>
    public Action<Allocation>? Freeing { get; set; }

    /// <summary>The live allocations. It is the same array until they change.</summary>
    public Allocation[] Save() => saved ??= [.. live.Values.SelectMany(Namesakes)];

    public void Restore(Allocation[] allocations)
    {
        if (allocations != saved)
        {
            live.Clear();
            Array.ForEach(allocations, Add);
            saved = allocations;
        }
    }

    public Allocation? Find(Handle handle)
    {
        live.TryGetValue(handle.Stamp, out var allocation);
        while (allocation is not null && !allocation.Holds(handle))
        {
            allocation = allocation.Namesake;
        }

        return allocation;
    }

    /// <summary>Adds an allocation, in place of the one that an earlier attempt of its capsule has made.</summary>
    public void Add(Allocation allocation)
    {
        Unlink(Find(allocation.Handle));
        allocation.Namesake = live.GetValueOrDefault(allocation.Handle.Stamp);
        (live[allocation.Handle.Stamp], saved) = (allocation, null);
    }

    public void Free(Handle handle, SourceLine? line)
    {
        if (Find(handle) is { } allocation)
        {
            Unlink(allocation);
            Freeing?.Invoke(allocation);
            (allocation.FreedAt, allocation.Shadows, saved) = (line, null, null);
            freed.Enqueue(allocation);
            if (freed.Count > RememberedFreed)
            {
                freed.Dequeue();
            }
        }
    }

    /// <summary>The error for a use of a handle that <see cref="Find"/> does not know.</summary>
    public PpmException UseAfterFree(Handle handle, long address, SourceLine? line)
    {
        var allocation = freed.LastOrDefault(allocation => allocation.Holds(handle));
        bool isScratch = (handle.Stamp & Handle.ScratchStamp) != 0;
        string what = allocation?.ElementAt(address) ?? (isScratch ? "scratch" : "an array");
        return new(
            $"Use of freed {(isScratch ? "scratch" : "memory")}: {what} is used{At(line)}, "
            + $"after it was freed{At(allocation?.FreedAt)}. "
            + (isScratch
                ? "Scratch ends when the method that asked for it returns. Ask in the caller, or use PArray.Allocate."
                : "Free an array only after its last use."));

        static string At(SourceLine? line) => line is null ? "" : $" at {line}";
    }

    private static IEnumerable<Allocation> Namesakes(Allocation? allocation)
    {
        for (; allocation is not null; allocation = allocation.Namesake)
        {
            yield return allocation;
        }
    }

    private void Unlink(Allocation? allocation)
    {
        if (allocation is null)
        {
            return;
        }

        int stamp = allocation.Handle.Stamp;
        for (var other = live[stamp]; other is not null; other = other.Namesake)
        {
            other.Namesake = other.Namesake == allocation ? allocation.Namesake : other.Namesake;
        }

        if (live[stamp] == allocation && (live[stamp] = allocation.Namesake) is null)
        {
            live.Remove(stamp);
        }
    }
}
