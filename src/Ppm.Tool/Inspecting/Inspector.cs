using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;
using Ppm.Storage;
using Ppm.Tool.Checking;

namespace Ppm.Tool.Inspecting;

/// <summary>
/// Reads an <see cref="Inspection"/> from a file, each part by itself, since a job may be changing them.
/// </summary>
internal static class Inspector
{
    private const int MaxFrames = 1000;

    public static Inspection Inspect(FileView view)
    {
        var heap = view.ReadSteadily(() => new HeapMap(view));
        return view.ReadSteadily(() =>
        {
            var entries = Catalog.All(view).ToLookup(entry => entry.Kind);
            var header = view.Header;
            return new Inspection(
                FileHeader.Format,
                view.IsInUse ? FileState.InUse : view.ShowsSnapshot ? FileState.Snapshot
                    : header.SealedBytes > 0 ? FileState.Closed
                    : FileState.NotClosed,
                header.Fallback == Fallback.Snapshot ? TimeOf(header.TakenAt) : null,
                SpaceOf(view, heap),
                RunOf(view),
                [.. entries[EntryKind.Result].Select(ResultOf).OrderBy(result => result.Name, StringComparer.Ordinal)],
                [.. entries[EntryKind.Array].Select(ArrayOf).OrderBy(array => array.Name, StringComparer.Ordinal)]);
        }) ?? throw new PpmException("A running job changes the file too fast to read it. Try again.");
    }

    private static DateTimeOffset TimeOf(long milliseconds) =>
        DateTimeOffset.FromUnixTimeMilliseconds(
            Math.Clamp(milliseconds, 0, DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()));

    private static Space SpaceOf(FileView view, HeapMap? heap)
    {
        long? arrays = heap?.BytesOf(BlockKind.Array);
        long? run = heap?.BytesOf(BlockKind.Run) + heap?.BytesOf(BlockKind.HostScratch);
        long? catalog = heap?.BytesOf(BlockKind.Catalog);
        long capacity = view.Header.Capacity;
        long? free = Math.Max(0, capacity - Roots.End) - arrays - run - catalog;
        return new(view.Disk.Length, capacity, view.Header.Snapshot.Length, arrays, run, catalog, free);
    }

    private static ResultInfo ResultOf(CatalogEntry entry)
    {
        var (type, call, _) = entry.ReadResult();
        return new(entry.Name, call.Text, type[0].Name);
    }

    private static ArrayInfo ArrayOf(CatalogEntry entry)
    {
        var (type, length) = entry.ReadArray();
        return new(entry.Name, type[0].Name, length, length * type[0].Bytes, entry.IsReady);
    }

    private static RunInfo? RunOf(FileView view)
    {
        var state = RunRecord.StateOf(view);
        FileCheck.Require(Enum.IsDefined(state), "the run is in no known state");
        if (state == RunState.None || (state == RunState.Finished && view.Read(FileRoots.IsDelivered) != 0))
        {
            return null;
        }

        var run = RunDescription.Read(view);
        var status = state == RunState.Finished ? RunStatus.Finished
            : view.Disk.Locks.IsHeldByOthers(LockByte.InRun) ? RunStatus.Running
            : RunStatus.Unfinished;
        var methods = run.Methods.ToDictionary(method => method.Key);
        var indexes = Enumerable.Range(0, status == RunStatus.Finished ? 0 : RunRecord.ProcessorCount(view));
        return new(run.Call.Text, run.Call.Method, run.Name, status, [.. indexes.Select(
            index => ProcessorOf(view, index, methods))]);
    }

    private static ProcessorInfo ProcessorOf(FileView view, int index, Dictionary<long, StoredMethod> methods)
    {
        var liveness = !view.IsProcessorDead(index) ? Liveness.Live
            : view.Read(ProcessorClaims.IsOwnedWord(view, index)) != 0 ? Liveness.Dead
            : Liveness.Stopped;
        var stack = view.ReadSteadily(() => StackOf(view, index, methods, isMoving: liveness == Liveness.Live));
        return new(index, liveness, stack?.Take(MaxFrames).ToArray(), stack?.Length > MaxFrames);
    }

    private static Frame[] StackOf(FileView view, int index, Dictionary<long, StoredMethod> methods, bool isMoving)
    {
        var position = ClosuresInUse.PositionOf(view, ProcessorRecord.Of(view, index));
        return position.Step is Step.Steal or Step.Done or Step.Finish
            ? []
            : [.. CallChain.From(view, position.Address).Take(MaxFrames + 1)
                .Select(closure => FrameOf(closure.Header))];

        Frame FrameOf(ClosureHeader header) =>
            methods.TryGetValue(header.Key, out var method)
                ? new(method.Name, method.File, method.Lines.ElementAtOrDefault(header.State))
            : isMoving ? throw PpmException.Damaged("a closure was overwritten while it was read")
            : new("(unknown method)", "", 0);
    }
}
