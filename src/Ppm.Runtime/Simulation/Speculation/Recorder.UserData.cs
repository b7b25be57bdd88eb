using System.Runtime.InteropServices;
using Ppm.Memory;

namespace Ppm.Simulation;

// The accesses to the user's arrays. Plain ones always use the memory itself, even when they are repeated, so that
// spans see them.
internal sealed partial class Recorder
{
    private const int MaxDataBytes = 1 << 30;
    private const int MaxRacyReads = 1 << 20;

    private readonly Dictionary<int, Allocation> newArrays = [];
    private long recording;
    private int racyReads;

    // Recent arrays by their stamp's low bits. An entry counts only if this recording has used it.
    private readonly Allocation?[] recent = new Allocation?[8];

    public ref byte Locate(Handle handle, long address, long count, AccessKind kind)
    {
        var op = kind switch
        {
            AccessKind.Read => Op.ElementRead,
            AccessKind.Write => Op.ElementWrite,
            AccessKind.ReadRacy => Op.RacyRead,
            AccessKind.WriteRacy => Op.RacyWrite,
            AccessKind.ReadSpan => Op.ReadSpan,
            _ => Op.WriteSpan,
        };
        int array = Enter(op, handle, address, count);
        int bytes = count <= (op == Op.WriteSpan ? (MaxDataBytes / 2) - spans.SavedBytes : int.MaxValue)
            ? (int)count
            : throw TooLarge();
        var target = arena.Bytes(address, bytes);
        bool isCovered = !spans.IsEmpty && op is not (Op.ReadSpan or Op.WriteSpan)
            && spans.TryFlush(trace, address, bytes);
        switch (op)
        {
            case Op.ElementRead:
                ref var read = ref trace.Add(
                    isCovered ? Op.CoveredRead : op, address, bytes, meter.Element(address, bytes, false), array);

                // With the checkers on, a plain read that another branch could change is an error in any case.
                target = options.Checks == CheckLevel.None ? Answer(ref read, target) : target;
                break;
            case Op.ElementWrite:
                unfilled = trace.Count;
                ref var write = ref trace.Add(op, address, bytes, meter.Element(address, bytes, true), array);
                (write.Old, write.NeedsUndoing) = (trace.Store(target), true);
                break;
            case Op.RacyRead:
                var answer = ++racyReads <= MaxRacyReads
                    ? Answer(ref trace.Add(op, address, bytes, 1, array), target)
                    : throw Spinning(trace.Arrays[array], address);
                target = speculation.Probe is { RereadsRacy: true } ? target : answer;
                break;
            case Op.RacyWrite:
                spans.FlushAll(trace);
                unfilled = trace.Count;
                target = trace.Data(trace.Add(op, address, bytes, 1, array).New = trace.Reserve(bytes), bytes);
                break;
            case Op.ReadSpan:
                trace.Add(op, address, bytes, meter.Span(address, bytes), array);
                break;
            default:
                trace.Add(op, address, bytes, 0, array);
                spans.Add(address, address + bytes, array, meter.Span(address, bytes));
                break;
        }

        return ref MemoryMarshal.GetReference(target);
    }

    public bool CompareAndSwap(Handle cell, int bytes, ulong expected, ulong desired, bool isResultRead)
    {
        var op = isResultRead ? Op.UserCas : Op.UserCam;
        int array = Enter(op, cell, cell.Address, bytes);
        spans.FlushAll(trace);
        var target = arena.Bytes(cell.Address, bytes);
        bool isLive = !IsRepeating && speculation.Probe is null;
        ref var cam = ref trace.Add(op, cell.Address, bytes, 1, array);
        if (isResultRead)
        {
            Answer(ref cam, target);
        }

        Cam(ref cam, target, (long)expected, (long)desired, isLive);
        spans.Ignore(cell.Address, bytes);
        return trace.Succeeds(cam) != speculation.Probe is { InvertsCas: true };
    }

    public Handle Track(Handle handle, ElementType element, long owner)
    {
        Enter();
        handle = memory.Restamp(handle, Dice.Mix(speculation.Identity, newArrays.Count));
        var allocation = new Allocation(handle, element, owner) { CreatedAt = speculation.Site?.Line };
        long padded = (allocation.Bytes + 7) & ~7L;
        var target = arena.Bytes(handle.Address, padded <= int.MaxValue ? (int)padded : throw TooLarge());
        int old = !target.ContainsAnyExcept((byte)0) ? Access.NoData
            : target.Length <= MaxDataBytes - trace.DataBytes ? trace.Store(target)
            : throw TooLarge();
        if (speculation.Probe is not null)
        {
            // The room of a past capsule's array may be another's by now, which a span may cover.
            spans.FlushAll(trace);
        }

        newArrays[handle.Stamp] = allocation;
        ref var access = ref trace.Add(
            Op.Allocate, handle.Address, target.Length, allocation.IsScratch ? 0 : 1, Use(allocation));
        (access.Old, access.NeedsUndoing) = (old, true);
        memory.Initialize(allocation);
        return handle;
    }

    public void Untrack(Handle handle)
    {
        int array = Enter(Op.Pay, handle, handle.Address, 0);
        trace.Frees.Add(trace.Arrays[array]);
    }

    private int Enter(Op op, Handle handle, long address, long bytes)
    {
        Enter();
        if (speculation.Probe?.Seeks is { } seeks && trace.FoundLine is null && seeks(op, address, address + bytes))
        {
            trace.FoundLine = SourceLine.OfCaller() ?? speculation.Site?.Line;
        }

        ref var guess = ref recent[handle.Stamp & (recent.Length - 1)];
        if (guess is null || guess.LastUse.Recording != recording || !guess.Holds(handle))
        {
            guess = newArrays.TryGetValue(handle.Stamp, out var made) && made.Holds(handle)
                ? made
                : memory.Allocations.Find(handle) ?? FindPast(handle) ?? throw Stop(
                    memory.Allocations.UseAfterFree(handle, address, SourceLine.OfCaller() ?? speculation.Site?.Line));
        }

        return Use(guess);
    }

    private Allocation? FindPast(Handle handle) =>
        speculation.Probe?.Arrays.FirstOrDefault(array => array.Holds(handle));

    private int Use(Allocation allocation)
    {
        if (allocation.LastUse.Recording != recording)
        {
            allocation.LastUse = (recording, trace.Arrays.Count);
            trace.Arrays.Add(allocation);
        }

        return allocation.LastUse.Index;
    }

    private PpmException Spinning(Allocation array, long address) => Stop(new(
        $"The capsule at {speculation.Site} has made {MaxRacyReads:N0} racy reads, the last of "
        + $"{array.ElementAt(address)} at {SourceLine.OfCaller() ?? speculation.Site?.Line}. It seems to wait for "
        + "another branch, which may never run beside it. Join the branches instead."));
}
