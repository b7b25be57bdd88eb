using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Simulation;

/// <summary>
/// Runs one capsule to its end against the memory as it is, records its accesses, and undoes its writes. Faults and
/// other processors come in only when the trace is applied, so the user's code never sees either.
/// </summary>
internal sealed partial class Recorder(SimulatedMemory memory, SimulationOptions options)
{
    // What the runtime leaves unwritten in a closure, so that nothing can rely on it.
    private const byte Poison = 0xCD;
    private const int MaxAccesses = 1 << 26;

    private readonly Arena arena = memory.Arena;
    private readonly Meter meter = new(memory.Geometry);
    private readonly SpanWatch spans = new(memory.Arena, options.BlockBytes);
    private Trace trace = null!;
    private Speculation speculation;
    private byte[] answers = [];
    private int answered;
    private int maxAccesses;
    private int thread;
    private long restart;
    private int cutAt;

    // The first access of a write that was handed out as a reference, and is filled by the next call; else -1.
    private int unfilled = -1;

    public bool IsOnThisThread => thread != 0 && thread == Environment.CurrentManagedThreadId;

    /// <summary>Whether the capsule has had to wait, so that all it does from here on is discarded.</summary>
    public bool IsCut => cutAt != 0;

    /// <summary>Whether the capsule is repeating accesses that were applied before.</summary>
    private bool IsRepeating => answered < answers.Length;

    private bool WritesRuntimeWords => !IsRepeating && speculation.Probe is null;

    public void Record(Trace target, in Speculation next)
    {
        var core = next.Processor.Core;
        (trace, speculation, answers, answered) = (target, next, next.Answers ?? [], 0);
        (restart, cutAt, racyReads, maxAccesses) = (core.Record.Restart, 0, 0, next.Probe?.MaxAccesses ?? MaxAccesses);
        recording++;
        newArrays.Clear();
        trace.Clear();
        spans.Clear();
        meter.Begin(next.Site is not null, restart);
        thread = Environment.CurrentManagedThreadId;
        LiveExceptions.DeriveIdsFrom(
            next is { Probe: null, Site: not null } ? (long)Dice.Mix(next.Identity, memory.Id) : 0);
        try
        {
            core.Run(next.Victim, next.AfterFault);
        }
        finally
        {
            thread = 0;
            LiveExceptions.DeriveIdsFrom(0);
            Fill();
            spans.FlushAll(trace);
            Undo();
        }

        trace.Count = IsCut ? cutAt : trace.Count;
        (trace.Failure, trace.Violation) = IsCut ? (null, null) : (core.Failure, trace.Violation);
    }

    public long ReadWord(long address)
    {
        Enter();
        trace.TouchesHeapLock |= address == Roots.HeapLock;
        var now = arena.Bytes(address, 8);
        return MemoryMarshal.Read<long>(Answer(ref trace.Add(Op.Read, address, 8, meter.Word(address, false)), now));
    }

    public void WriteWord(long address, long value)
    {
        Enter();
        if (address == restart && !spans.IsEmpty)
        {
            spans.FlushAll(trace);
            spans.PayRest(trace);
        }

        ref long word = ref arena.Word(address);
        ref var write = ref trace.Add(Op.Write, address, 8, meter.Word(address, true));
        write.New = trace.Store(value);
        if (WritesRuntimeWords)
        {
            (write.Old, write.NeedsUndoing) = (trace.Store(word), true);
            word = value;
        }
    }

    public void CamWord(long address, long expected, long desired)
    {
        Enter();
        var target = arena.Bytes(address, 8);
        Cam(ref trace.Add(Op.Cam, address, 8, meter.Cam()), target, expected, desired, WritesRuntimeWords);
    }

    public ref byte ReadBytes(long address, int bytes)
    {
        Enter();
        ref var read = ref trace.Add(Op.Read, address, bytes, meter.ReadRange(address, bytes));
        return ref MemoryMarshal.GetReference(Answer(ref read, arena.Bytes(address, bytes)));
    }

    public ref byte WriteBytes(long address, int bytes)
    {
        Enter();
        unfilled = trace.Count;
        int room = trace.Reserve(bytes);
        for (int pieces = meter.PiecesOf(bytes), done = 0; pieces > 0; pieces--, done += options.BlockBytes)
        {
            int piece = pieces == 1 ? bytes - done : options.BlockBytes;
            trace.Add(Op.Write, address + done, piece, meter.Piece(address)).New = room + done;
        }

        trace.Data(room, bytes).Fill(Poison);
        return ref MemoryMarshal.GetReference(trace.Data(room, bytes));
    }

    public bool AskOracle(int processor)
    {
        Enter();
        return Answer(ref trace.Add(Op.Oracle, processor, 1, 0), [memory.Dead[processor] ? (byte)1 : (byte)0])[0] != 0;
    }

    public void Await(long holder)
    {
        Enter();
        bool isOver = IsRepeating;
        Answer(ref trace.Add(Op.Await, holder, 1, 0), [0]);
        cutAt = isOver ? 0 : trace.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter()
    {
        if (unfilled >= 0)
        {
            Fill();
        }

        if (trace.Count > maxAccesses || trace.DataBytes > MaxDataBytes)
        {
            throw TooLarge();
        }
    }

    private void Fill()
    {
        for (int index = unfilled; index >= 0 && index < trace.Count; index++)
        {
            ref var write = ref trace[index];
            var target = arena.Bytes(write.Address, write.Bytes);
            if (write.Op == Op.ElementWrite)
            {
                write.New = trace.Store(target);
            }
            else if (write.Op == Op.Write ? WritesRuntimeWords : !IsRepeating)
            {
                (write.Old, write.NeedsUndoing) = (trace.Store(target), true);
                trace.NewOf(write).CopyTo(target);
            }

            if (write.IsUsers && !spans.IsEmpty)
            {
                spans.Ignore(write.Address, write.Bytes);
            }
        }

        unfilled = -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Answer(ref Access read, scoped ReadOnlySpan<byte> now)
    {
        if (IsRepeating)
        {
            // Too few answers are left only if the capsule has taken another course, which its caller will notice.
            now = now.Length <= answers.Length - answered ? answers.AsSpan(answered, now.Length) : now;
            answered += now.Length;
        }

        (read.Old, read.IsAnswered) = (trace.Store(now), true);
        return trace.OldOf(read);
    }

    private void Cam(ref Access cam, Span<byte> target, long expected, long desired, bool isLive)
    {
        cam.Old = cam.IsAnswered ? cam.Old : trace.Store(target);
        cam.New = trace.Store(desired);
        trace.Store(expected);
        if (isLive && trace.Succeeds(cam))
        {
            cam.NeedsUndoing = true;
            trace.NewOf(cam).CopyTo(target);
        }
    }

    private void Undo()
    {
        for (int index = trace.Count - 1; index >= 0; index--)
        {
            ref var access = ref trace[index];
            if (access is { NeedsUndoing: true, Old: Access.NoData })
            {
                arena.Clear(access.Address, access.Bytes);
            }
            else if (access.NeedsUndoing)
            {
                Trace.Copy(trace.OldOf(access), arena.Bytes(access.Address, access.Bytes));
            }
        }
    }

    // The capsule may catch this, so the trace keeps it.
    private PpmException Stop(PpmException violation) => trace.Violation ??= violation;

    private PpmException TooLarge() => Stop(new(
        $"The capsule at {speculation.Site?.ToString() ?? "a step of the scheduler"} is too large for the simulator, "
        + $"which holds {MaxAccesses:N0} accesses and {MaxDataBytes >> 20} MiB of changes for each. "
        + "It may be in an endless loop. If not, divide it with Capsule.Commit() or Fork.ForRange."));
}
