using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Simulation;

/// <summary>
/// A production <see cref="Processor"/>, whose attempts are applied to the memory one access at a time.
/// </summary>
internal sealed class SimulatedProcessor(SimulatedMemory memory, int index, MethodTable methods, TracePool traces)
{
    private readonly Arena arena = memory.Arena;
    private readonly Overlay overlay = new(memory.Arena);
    private bool isTraceSaved;

    public int Index { get; } = index;

    public Processor Core { get; } = new(new Heap(memory, holder: index + 1), index, methods) { IsInterrupted = true };

    public bool IsDead => memory.Dead[Index];

    public bool IsAdopted { get; set; }

    /// <summary>The capsule that its restart pointer named when its last attempt ended.</summary>
    public Pointer Pointer { get; private set; }

    /// <summary>The same capsule's place in the user's code; null for one of the scheduler's.</summary>
    public CapsuleSite? Site { get; private set; }

    /// <summary>The thread of the computation that it works for.</summary>
    public LogicalThread? Thread { get; set; }

    /// <summary>The attempts of the current capsule that have been cut short.</summary>
    public int Restarts { get; set; }

    public bool IsInAttempt { get; private set; }

    /// <summary>
    /// Whether it has nothing to do but steal. After a fault it may first have the heap's lock to release.
    /// </summary>
    public bool IsIdle => !IsInAttempt && Pointer.Step == Step.Steal && Restarts == 0;

    public Speculation Attempt { get; private set; }

    public Trace Trace { get; private set; } = new();

    /// <summary>The accesses of the trace that have been applied.</summary>
    public int Cursor { get; private set; }

    public ref Access Next => ref Trace[Cursor];

    public bool IsWaiting => IsInAttempt
        && Next is { Op: Op.Await, Address: var holder }
        && arena.Word(Roots.HeapLock) == holder
        && !memory.Dead[holder - 1];

    /// <summary>The transfers of this attempt so far.</summary>
    public long Reads { get; private set; }

    public long Writes { get; private set; }

    /// <summary>
    /// Its state. From now on the trace is copied before it is changed, so that it can be returned to.
    /// </summary>
    public State Save()
    {
        if (IsInAttempt && !isTraceSaved)
        {
            traces.Hold(Trace);
            isTraceSaved = true;
        }

        return new(IsDead, IsAdopted, Pointer, Site, Thread, Restarts, Attempt, IsInAttempt ? Trace : null, Cursor);
    }

    public void Restore(in State state)
    {
        (memory.Dead[Index], IsAdopted, Pointer, Site, Thread, Restarts, Attempt, var trace, Cursor) = state;
        IsInAttempt = trace is not null;
        if (trace is not null)
        {
            Replace(trace, isSaved: true);
        }
    }

    /// <summary>Ends the attempt, complete or not, and loads the restart pointer.</summary>
    public void Reload()
    {
        (IsInAttempt, Cursor, Reads, Writes) = (false, 0, 0, 0);
        Pointer = memory.PointerAt(Core.Record.Restart);
        Site = Pointer.Step is Step.Run or Step.Catch
            ? CapsuleSite.Of(methods, ClosureHeader.Read(memory, Pointer.Address))
            : null;
    }

    public void Begin(int victim)
    {
        Attempt = new(this, Site, Thread?.Identity ?? 0, victim, AfterFault: Restarts > 0);
        if (isTraceSaved)
        {
            Replace(traces.Take());
        }

        memory.Recorder.Record(Trace, Attempt);
        IsInAttempt = true;
    }

    /// <summary>Counts transfers of the next access. A fault may come after only some of them.</summary>
    public void Pay(int transfers)
    {
        bool isWrite = Next.MayWrite || Next.Op == Op.Pay;
        (Reads, Writes) = isWrite ? (Reads, Writes + transfers) : (Reads + transfers, Writes);
    }

    /// <summary>
    /// Applies the next access. False if the capsule would have had another answer than it was given.
    /// </summary>
    public bool Apply()
    {
        Pay(Next.Transfers);
        ref var access = ref Trace[Cursor++];
        switch (access.Op)
        {
            case Op.Read or Op.RacyRead or Op.ElementRead or Op.CoveredRead:
                return !access.IsAnswered || Confirm(access, arena.Bytes(access.Address, access.Bytes));
            case Op.Write or Op.ElementWrite or Op.SpanWrite or Op.RacyWrite:
                Trace.Copy(Trace.NewOf(access), arena.Bytes(access.Address, access.Bytes));
                return true;
            case Op.Cam or Op.UserCam or Op.UserCas:
                return ApplyCam(access);
            case Op.Oracle:
                return Confirm(access, [memory.Dead[access.Address] ? (byte)1 : (byte)0]);
            case Op.Allocate:
                memory.Initialize(Trace.Arrays[access.Array]);
                memory.Allocations.Add(Trace.Arrays[access.Array]);
                return true;
            default:
                return access.Op != Op.Await;
        }
    }

    /// <summary>
    /// Runs the capsule again with the true answers so far. False if it does not repeat itself up to here.
    /// </summary>
    public bool Correct()
    {
        var (applied, corrected) = (Trace, traces.Take());
        using (overlay.RollBack(applied, Cursor))
        {
            memory.Recorder.Record(corrected, Attempt with { Answers = applied.Answers(Cursor) });
        }

        if (corrected.Count < Cursor)
        {
            return false;
        }

        for (int index = 0; index < Cursor; index++)
        {
            ref Access was = ref applied[index], now = ref corrected[index];
            if ((was.Op, was.Address, was.Bytes) != (now.Op, now.Address, now.Bytes)
                || (was.New != Access.NoData && !applied.NewOf(was).SequenceEqual(corrected.NewOf(now))))
            {
                return false;
            }

            if (was.IsCam)
            {
                applied.OldOf(was).CopyTo(corrected.OldOf(now));
            }
            else if (was.Op == Op.Allocate)
            {
                corrected.Arrays[now.Array] = applied.Arrays[was.Array];
            }
        }

        Replace(corrected);
        return true;
    }

    private void Replace(Trace trace, bool isSaved = false)
    {
        if (!isTraceSaved)
        {
            traces.Give(Trace);
        }

        (Trace, isTraceSaved) = (trace, isSaved);
    }

    private bool Confirm(in Access read, ReadOnlySpan<byte> truth)
    {
        if (truth.SequenceEqual(Trace.OldOf(read)))
        {
            return true;
        }

        if (isTraceSaved)
        {
            var copy = traces.Take();
            copy.CopyFrom(Trace);
            Replace(copy);
        }

        truth.CopyTo(Trace.OldOf(read));
        return false;
    }

    private bool ApplyCam(in Access cam)
    {
        var target = arena.Bytes(cam.Address, cam.Bytes);
        bool wasToSucceed = Trace.Succeeds(cam);
        Confirm(cam, target);
        bool succeeds = Trace.Succeeds(cam);
        if (succeeds)
        {
            Trace.Copy(Trace.NewOf(cam), target);
        }

        return !cam.IsAnswered || succeeds == wasToSucceed;
    }

    internal readonly record struct State(
        bool IsDead,
        bool IsAdopted,
        Pointer Pointer,
        CapsuleSite? Site,
        LogicalThread? Thread,
        int Restarts,
        Speculation Attempt,
        Trace? Trace,
        int Cursor);
}
