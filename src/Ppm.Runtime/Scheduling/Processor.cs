using System.Runtime.ExceptionServices;
using Ppm.Capsules;
using Ppm.CompilerServices;
using Ppm.Memory;

namespace Ppm.Scheduling;

/// <summary>Why <see cref="Processor.Run"/> has returned. In each case the processor is at a boundary.</summary>
internal enum Pause
{
    /// <summary><see cref="Processor.IsInterrupted"/> is set.</summary>
    Interrupted,

    /// <summary>It has no thread, and the next call tries to steal one.</summary>
    Idle,

    /// <summary>
    /// The run cannot go on: see <see cref="Processor.Failure"/>. The next call tries the capsule again.
    /// </summary>
    Failed,
}

/// <summary>
/// Runs the capsules of one processor record: load the restart pointer, run its capsule, install the next. It keeps
/// nothing between calls, so any thread of any process may take over a record that nobody else is running.
/// </summary>
internal sealed partial class Processor
{
    private readonly PersistentMemory memory;
    private readonly Heap heap;
    private readonly long restart;
    private readonly CapsuleContext context;
    private readonly Thief thief;
    private readonly Joins joins;
    private readonly Unwinder unwinder;
    private long userCapsules;

    public Processor(Heap heap, int index, MethodTable methods)
    {
        memory = heap.Memory;
        this.heap = heap;
        Record = ProcessorRecord.Of(memory, index);
        restart = Record.Restart;
        context = new(heap, methods, restart);
        thief = new(heap, index, Record);
        joins = new(heap, Record, context);
        unwinder = new(memory, methods, Record, joins, context);
    }

    public ProcessorRecord Record { get; }

    /// <summary>While set, <see cref="Run"/> returns after one capsule. Any thread may set it.</summary>
    public bool IsInterrupted
    {
        get => context.IsInterrupted;
        set => context.IsInterrupted = value;
    }

    /// <summary>The user's uncaught exception, or the runtime's refusal.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>The user's capsules that this object has begun.</summary>
    public long Capsules => userCapsules + context.Commits;

    /// <summary>The stolen branches that this object has started.</summary>
    public long Steals { get; private set; }

    private Deque<CheckedWords> Deque => new(new(memory), Record);

    /// <summary>Runs at least one capsule.</summary>
    /// <param name="victim">The processor to steal from, if this one is idle.</param>
    /// <param name="afterFault">Whether the current capsule may have been begun before, by anyone.</param>
    public Pause Run(int victim, bool afterFault)
    {
        using var scope = Allocator.Use(context.Allocator);
        context.Reset();
        Failure = null;
        try
        {
            if (afterFault)
            {
                heap.Recover();
            }

            return RunAndCatch(victim);
        }
        catch (Exception exception)
        {
            Failure = ExceptionDispatchInfo.Capture(context.Refusal ?? exception);
            return Pause.Failed;
        }
    }

    private Pause RunAndCatch(int victim)
    {
        while (true)
        {
            try
            {
                return RunCapsules(victim);
            }
            catch (Exception exception)
            {
                var thrower = new Pointer(memory.Read(restart));
                if (context.IsRefused || thrower.Step is not (Step.Run or Step.Catch))
                {
                    throw;
                }

                memory.Write(restart, context.Throw(thrower, exception).Word);
                if (IsInterrupted)
                {
                    return Pause.Interrupted;
                }
            }
        }
    }

    private Pause RunCapsules(int victim)
    {
        do
        {
            var pointer = new Pointer(memory.Read(restart));
            if (!IsInterrupted && CanRunDirectly)
            {
                pointer = RunDirectly(pointer);
                if (IsInterrupted)
                {
                    break;
                }
            }

            if (pointer.Step == Step.Suspend && !IsOutdated(pointer.Address))
            {
                return Suspend(pointer.Address);
            }

            var next = RunCapsule(pointer, victim);
            if (next.Step != Step.Steal || pointer.Step != Step.Steal)
            {
                memory.Write(restart, next.Word);
            }

            if (next.Step == Step.Steal)
            {
                return Pause.Idle;
            }
        }
        while (!IsInterrupted);
        return Pause.Interrupted;
    }

    private Pointer RunCapsule(Pointer pointer, int victim) => pointer.Step switch
    {
        Step.Run => RunUserCapsule(pointer.Address),
        Step.Fork => Deque.Fork(pointer.Address),
        Step.Push => Deque.Push(pointer.Address, SlotOf(pointer.Address)),
        Step.LeftDone => Deque.LeftDone(pointer.Address, SlotOf(pointer.Address)),
        Step.RightDone => joins.RightDone(pointer.Address),
        Step.Steal => thief.Steal(victim),
        Step.Grab => thief.Grab(pointer.Address),
        Step.Start => Start(pointer.Address),
        Step.Launch => joins.Launch(pointer.Address),
        Step.OfferLeft => joins.OfferLeft(pointer.Address),
        Step.ArriveLeft => joins.Arrive(pointer.Address, isLeft: true),
        Step.ArriveRight => joins.Arrive(pointer.Address, isLeft: false),
        Step.Joined => joins.Joined(pointer.Address),
        Step.Resume => joins.Resume(pointer.Address),
        Step.Done => Deque.Done(),
        Step.Settle => Journal.Settle(heap, pointer.Address),
        Step.Search => unwinder.Search(pointer.Address),
        Step.Unwind => unwinder.Unwind(pointer.Address),
        Step.Park => unwinder.Park(pointer.Address),
        Step.Withdraw => unwinder.Withdraw(pointer.Address),
        Step.Catch => context.RunCatching(pointer.Address),
        Step.Suspend => new(memory.Read(pointer.Address + ThreadStack.Thrower)),
        Step.Finish => RunRecord.Finish(memory),
        _ => throw PpmException.Damaged("a restart pointer holds no known instruction"),
    };

    private Pointer Start(long join)
    {
        Steals++;
        return joins.Start(join);
    }

    private Pointer RunUserCapsule(long closure)
    {
        userCapsules++;
        return context.Run(closure);
    }

    private long SlotOf(long join) => memory.Read(join + JoinRecord.Slot);

    // The cause of an exception from before the run was resumed may be gone, so its thrower gets another try.
    private bool IsOutdated(long stack) => memory.Read(stack + ThreadStack.ThrownAt) != memory.Read(Roots.Resumptions);

    private Pause Suspend(long stack)
    {
        long thrower = memory.Read(stack + ThreadStack.Thrower);
        Failure = ExceptionDispatchInfo.Capture(unwinder.ExceptionOf(stack));
        memory.Write(restart, thrower);
        return Pause.Failed;
    }
}
