using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;
using Ppm.Storage;

namespace Ppm.Tool.Checking;

/// <summary>Verifies the heap, the catalog and the run of a file whose header and checksums are sound.</summary>
internal static class FileCheck
{
    /// <summary>Returns what was found sound, and throws at the first thing that is not.</summary>
    public static string Run(FileView view) =>
        view.ReadSteadily(() =>
        {
            bool isRunning = view.Disk.Locks.IsHeldByOthers(LockByte.InRun);
            CheckSnapshot(view);
            HeapMap heap = new(view);
            int names = CheckCatalog(view, heap);
            string closures = isRunning
                ? "the call stacks are in use and were left out"
                : $"{CheckRun(view, heap)} closures in use";
            return $"ok: {(view.ShowsSnapshot ? "the snapshot has " : "")}{heap.Count} blocks, {names} names; {closures}";
        })
        ?? "ok: the header only; a running job changes the rest too fast to read it";

    public static void Require(bool isSound, string otherwise)
    {
        if (!isSound)
        {
            throw PpmException.Damaged(otherwise);
        }
    }

    // A machine would not look at it until after a reboot. While the file is in use, it may be replaced at any time.
    private static void CheckSnapshot(FileView view)
    {
        var header = view.Header;
        if (header.Fallback == Fallback.Snapshot && !view.IsInUse
            && header.Snapshot.Checksum(view.Disk) != header.SnapshotChecksum)
        {
            throw FileHeader.Damaged(view.Disk, "its snapshot does not match its checksum");
        }
    }

    private static int CheckCatalog(FileView memory, HeapMap heap)
    {
        var entries = Catalog.All(memory).ToList();
        foreach (var entry in entries)
        {
            string name = PrintableText.Quote(entry.Name);
            Require(
                Catalog.Find(memory, entry.Kind, entry.Name) == entry,
                $"the name {name} cannot be found by its hash");
            if (entry.Kind == EntryKind.Result)
            {
                entry.ReadResult();
            }
            else if (entry.IsReady)
            {
                var (type, length) = entry.ReadArray();
                Require(
                    heap.Is(entry.Data, BlockKind.Array) && entry.HasData
                        && memory.Read(entry.Data + Block.Bytes) == length * type[0].Bytes,
                    $"the array {name} has lost its block");
            }
        }

        HashSet<long> reached =
            [memory.Read(FileRoots.Buckets), memory.Read(FileRoots.Staged), .. entries.Select(entry => entry.Address)];
        for (long block = memory.Read(FileRoots.Run); block != 0; block = memory.Read(block + Block.Link))
        {
            Require(heap.Is(block, BlockKind.Catalog), "the run's description has no block");
            Require(reached.Add(block)
                || block == memory.Read(FileRoots.Staged), "the run's descriptions form a cycle");
        }

        Require(reached.IsSupersetOf(heap.Of(BlockKind.Catalog)), "a block of the catalog cannot be reached");
        return entries.Count;
    }

    private static int CheckRun(FileView memory, HeapMap heap)
    {
        var state = RunRecord.StateOf(memory);
        Require(Enum.IsDefined(state), "the run is in no known state");
        if (state == RunState.None)
        {
            return 0;
        }

        var methods = RunDescription.Read(memory).Methods.ToDictionary(method => method.Key);
        var processors = Enumerable.Range(0, RunRecord.ProcessorCount(memory))
            .Select(index => ProcessorRecord.Of(memory, index)).ToList();
        Require(heap.Is(memory.Read(Roots.RunResult), BlockKind.Run), "the run has no block for its result");
        Require(processors.TrueForAll(
            processor => heap.Is(processor.Address, BlockKind.Run)), "a processor has no record");
        if (state == RunState.Finished)
        {
            return 0;
        }

        Require(processors.Exists(
            processor => memory.Read(processor.Restart) != 0), "the run is unfinished, and no processor has a thread");
        foreach (var processor in processors)
        {
            long jobs = memory.Read(processor.Bottom) - memory.Read(processor.Top);
            Require(jobs >= 0 && jobs < processor.Slots, "a deque's ends do not agree");
            if (ClosuresInUse.PositionOf(memory, processor)
                is { Step: not (Step.Steal or Step.Done or Step.Finish) } position)
            {
                _ = CallChain.From(memory, position.Address).Count();
            }
        }

        // Recursion that wraps its type argument runs methods that were not listed in advance.
        bool isListComplete = !methods.Values.Any(method => method.Name.Count('[') >= 4);
        int closures = 0;
        foreach (var header in ClosuresInUse.Of(memory))
        {
            Require(
                methods.TryGetValue(header.Key, out var method) ? header.State < method.Lines.Length : !isListComplete,
                "a closure in use belongs to no known capsule");
            Require(
                header.Size >= ClosureHeader.Bytes && header.Floor <= header.Limit
                    && heap.Is(ThreadStack.Of(memory, header.Limit), BlockKind.Run),
                "a closure in use lies on no stack");
            closures++;
        }

        return closures;
    }
}
