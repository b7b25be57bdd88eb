using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// Arrays that are found by name. One process fills a new one, under a lock, and the others wait for it.
/// </summary>
/// <param name="host">The machine's host.</param>
/// <param name="abandonRun">Drops the unfinished run, in a host's turn.</param>
internal sealed class NamedArrays(Host host, Action abandonRun)
{
    private readonly FileMemory memory = host.Memory;

    // The locks and the arrays of this machine's own fills, which may nest.
    private readonly HashSet<long> filling = [];
    private readonly List<Handle> unfilled = [];

    public Handle GetOrCreate(string name, ElementType element, long length, Action<Handle>? fill)
    {
        long fillLock = LockByte.Filling(CatalogEntry.KeyOf(EntryKind.Array, name));
        if (!filling.Add(fillLock))
        {
            throw new InvalidOperationException(
                $"The fill of the array {PrintableText.Quote(name)} asks for that same array.");
        }

        try
        {
            using var held = host.Locks.Take(fillLock);
            return Find(name, element, length) ?? Create(name, element, length, fill);
        }
        finally
        {
            filling.Remove(fillLock);
        }
    }

    /// <summary>
    /// The block of an array that this machine is filling and that a call is given; 0 if there is none.
    /// </summary>
    public long FilledBy(Invocation call) => unfilled.FindLast(array => call.Arguments
        .SelectMany(
            argument => argument.Value is IHandle direct ? [direct.Handle] : ValueFields.Of(argument.Value) ?? [])
        .Any(field => field is Handle handle && handle.Stamp == array.Stamp)).Address;

    /// <summary>Frees an array and its name, in a host's turn.</summary>
    public void Remove(CatalogEntry entry)
    {
        var heap = host.Write();
        if (entry.IsReady)
        {
            CountUnready(1);
            if (!entry.HasData)
            {
                memory.Write(entry.Address + CatalogEntry.DataField, 0);
            }

            memory.Write(entry.Address + CatalogEntry.IsReadyField, 0);
        }

        // The next fill gets another array, so no call could resume that run.
        if (entry.Data != 0 && entry.Data == memory.Read(FileRoots.RunFills))
        {
            abandonRun();
            memory.Write(FileRoots.RunFills, 0);
        }

        heap.FreeAt(entry.Address + CatalogEntry.DataField);
        StagedBlock.Remove(heap, entry.Link);
        CountUnready(-1);
    }

    /// <summary>Frees the arrays whose fill a crash has cut short, in a host's turn.</summary>
    public void Sweep()
    {
        if (memory.Read(FileRoots.Unready) == 0)
        {
            return;
        }

        host.Write();
        while (Catalog.All(memory)
            .FirstOrDefault(entry => !entry.IsReady && !IsBeingFilled(entry)) is { Address: not 0 } left)
        {
            Remove(left);
        }

        memory.Write(FileRoots.Unready, Catalog.All(memory).Count(entry => !entry.IsReady));
    }

    private bool IsBeingFilled(CatalogEntry entry) =>
        filling.Contains(LockByte.Filling(entry.Key)) || host.Locks.IsHeldByOthers(LockByte.Filling(entry.Key));

    private Handle? Find(string name, ElementType element, long length)
    {
        using var turn = host.Enter();
        if (Catalog.Find(memory, EntryKind.Array, name) is not { IsReady: true } entry)
        {
            return null;
        }

        var (stored, current) = (entry.ReadArray(), TypeLayout.Of(element.Type));
        string? difference =
            !entry.HasData ? "the header of its block is damaged"
            : stored.Type[0].Name != current[0].Name || stored.Length != length
                ? $"it holds {stored.Length} elements of {PrintableText.Escape(stored.Type[0].Name)}, not {length} of {current[0].Name}"
            : TypeLayout.FindChange(stored.Type, current);
        return difference is null ? HandleOf(entry, length) : throw new PpmException(
            $"The array {PrintableText.Quote(name)} cannot be used: {difference}. "
            + "Ask for it as it was created, use another name, or drop it with Delete.");
    }

    private Handle Create(string name, ElementType element, long length, Action<Handle>? fill)
    {
        bool isFilled = false;
        Handle handle = default;
        try
        {
            handle = Allocate(name, element, length);
            unfilled.Add(handle);
            memory.Clear(handle.Address, element.BytesOf(length));
            fill?.Invoke(handle);
            isFilled = true;
            return handle;
        }
        finally
        {
            unfilled.Remove(handle);
            using var turn = host.Enter();
            if (Catalog.Find(memory, EntryKind.Array, name) is { } entry)
            {
                Finish(entry, isFilled);
            }
        }
    }

    private Handle Allocate(string name, ElementType element, long length)
    {
        using var turn = host.Enter();
        var heap = host.Write();
        if (Catalog.Find(memory, EntryKind.Array, name) is { } cutShort)
        {
            Remove(cutShort);
        }

        Sweep();
        CountUnready(1);
        var entry = Catalog.Add(heap, CatalogEntry.ForArray(name, element.Type, length));
        long block = heap.Allocate(entry.Address + CatalogEntry.DataField, element.BytesOf(length), BlockKind.Array);
        memory.Write(entry.Address + CatalogEntry.TagField, memory.Read(block + Block.Tag));
        return HandleOf(entry, length);
    }

    private void Finish(CatalogEntry entry, bool isFilled)
    {
        if (isFilled)
        {
            host.Write();
            memory.Write(entry.Address + CatalogEntry.IsReadyField, 1);
            CountUnready(-1);
        }
        else
        {
            Remove(entry);
        }
    }

    private Handle HandleOf(CatalogEntry entry, long length) =>
        new(memory.Id, entry.Data, length, Block.StampOf(memory.Read(entry.Data + Block.Tag)));

    private void CountUnready(int change) => memory.Write(FileRoots.Unready, memory.Read(FileRoots.Unready) + change);
}
