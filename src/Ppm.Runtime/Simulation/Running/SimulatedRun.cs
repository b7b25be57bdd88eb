using System.Runtime.ExceptionServices;
using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Simulation;

/// <summary>
/// One call on the simulated processors, from its start to its end, and the moves that an adversary has.
/// </summary>
internal sealed class SimulatedRun
{
    private readonly SimulationOptions options;
    private readonly Checker? checker;
    private readonly TracePool traces = new();
    private RunObserver[] observers = [];
    private CostLedger ledger;

    // A [Commit] method that uses the heap runs alone, since a wrong answer there would make it run twice.
    private SimulatedProcessor? alone;

    public SimulatedRun(SimulatedMemory memory, SimulationOptions options, Invocation call, ulong identity)
    {
        (Memory, this.options, Call, ledger) = (memory, options, call, new(options));
        Array.Clear(memory.Dead);
        LiveProcessors = options.Processors;
        Processors = new SimulatedProcessor[options.Processors];
        for (int index = 0; index < Processors.Length; index++)
        {
            Processors[index] = new(memory, index, call.Method.Reachable, traces);
            Processors[index].Reload();
        }

        Threads = new(memory, Processors, Processors[0].Thread = new(identity));
        checker = options.Checks == CheckLevel.None ? null : new(memory, options);
        memory.Allocations.Freeing = checker is null ? null : checker.NoteFree;
    }

    public SimulatedMemory Memory { get; }

    public Invocation Call { get; }

    public SimulatedProcessor[] Processors { get; }

    public ThreadTracker Threads { get; }

    public int LiveProcessors { get; private set; }

    public bool IsFinished { get; private set; }

    /// <summary>
    /// The uncaught exception or refusal that has suspended the run, and the capsule that it will retry.
    /// </summary>
    public (ExceptionDispatchInfo Error, Pointer At)? Suspension { get; private set; }

    public bool HasStopped => IsFinished || Suspension is not null;

    public RunReport Report => ledger.Report(Memory.Dead);

    /// <summary>
    /// Runs until the end, a suspension or cancellation. A fault in the program or the scheduler is thrown.
    /// </summary>
    public void Drive(Adversary adversary, RunObserver[] watchers, CancellationToken cancel)
    {
        (observers, ledger, Suspension) = (watchers, new(options), null);
        foreach (var thread in Threads.Threads)
        {
            thread.Depth = thread.ReadyAt = default;
        }

        adversary.Meet(this);
        while (!HasStopped && !cancel.IsCancellationRequested)
        {
            if (!adversary.Move(this))
            {
                throw ThreadTracker.Broken("a thread is lost, so the run would hang");
            }
        }

        StopAtBoundaries();
        checker?.Conclude();
    }

    /// <summary>All of its state but the memory's bytes, the costs and the checkers.</summary>
    /// <param name="old">A snapshot whose room may be used again.</param>
    public Snapshot Save(in Snapshot old)
    {
        var states = old.Processors ?? new SimulatedProcessor.State[Processors.Length];
        for (int index = 0; index < states.Length; index++)
        {
            states[index] = Processors[index].Save();
        }

        return new(states, Threads.Save(), Memory.Allocations.Save(), alone, LiveProcessors, traces.Held);
    }

    /// <summary>Returns to a snapshot. Those that were made after it cannot be used any more.</summary>
    public void Restore(in Snapshot snapshot)
    {
        for (int index = 0; index < Processors.Length; index++)
        {
            Processors[index].Restore(snapshot.Processors[index]);
        }

        traces.Release(snapshot.HeldTraces);
        Threads.Restore(snapshot.Threads);
        Memory.Allocations.Restore(snapshot.Allocations);
        (alone, LiveProcessors, IsFinished, Suspension) = (snapshot.Alone, snapshot.LiveProcessors, false, null);
    }

    /// <summary>Whether a processor may begin an attempt or apply an access. An idle one also needs a victim.</summary>
    public bool CanStep(SimulatedProcessor processor) =>
        !processor.IsDead
        && (alone is null || alone == processor)
        && (processor.IsInAttempt
            ? !processor.IsWaiting
            : processor.Site is not { IsCommit: true } || CanLock(processor));

    /// <summary>The deques with something to take or to help with. A look at any other has no effect.</summary>
    public void FindVictims(List<int> victims)
    {
        victims.Clear();
        foreach (var processor in Processors)
        {
            var state = TopOf(processor);
            if (state is EntryState.Job or EntryState.Taken || (state == EntryState.Local && processor.IsDead))
            {
                victims.Add(processor.Index);
            }
        }
    }

    /// <summary>The state of the oldest entry in a processor's deque.</summary>
    public EntryState TopOf(SimulatedProcessor processor)
    {
        var deque = processor.Core.Record;
        return new Entry(Memory.Arena.Word(deque.Slot(Memory.Arena.Word(deque.Top)))).State;
    }

    public void Begin(SimulatedProcessor processor, int victim)
    {
        processor.Begin(victim);
        alone = processor.Site is { IsCommit: true } && processor.Trace.TouchesHeapLock ? processor : null;
        foreach (var observer in observers)
        {
            observer.Began(processor);
        }

        ThrowIfViolated(processor);
        Inspect(processor);
    }

    /// <summary>Applies a processor's next access.</summary>
    public void Step(SimulatedProcessor processor)
    {
        ref var access = ref processor.Next;
        if (access.IsUsers)
        {
            checker?.Admit(processor, access);
        }

        foreach (var observer in observers)
        {
            observer.Applying(processor, access);
        }

        bool wasForeseen = processor.Apply();
        foreach (var observer in observers)
        {
            observer.Applied(processor, access);
        }

        if (!wasForeseen && !processor.Correct())
        {
            Interrupt(processor, Ending.Dropped);
        }
        else if (processor.Cursor == processor.Trace.Count)
        {
            Complete(processor);
        }
        else if (!wasForeseen)
        {
            Inspect(processor);
        }
    }

    public void Fault(SimulatedProcessor processor, bool isHard)
    {
        ledger.CountFault(isHard);
        Memory.Dead[processor.Index] = isHard;
        LiveProcessors -= isHard ? 1 : 0;
        Interrupt(processor, isHard ? Ending.HardFault : Ending.SoftFault);
    }

    // A capsule that never stops would hold its violation back, and so would one that always faults.
    private static void ThrowIfViolated(SimulatedProcessor processor)
    {
        if (processor.Trace.Violation is { } violation)
        {
            throw violation;
        }
    }

    private void Inspect(SimulatedProcessor processor)
    {
        if (processor.Trace.Arrays.Count > 0)
        {
            checker?.Inspect(processor);
        }
    }

    private bool CanLock(SimulatedProcessor processor) =>
        Memory.Arena.Word(Roots.HeapLock) is var holder
        && (holder == 0 || holder == processor.Index + 1 || Memory.Dead[holder - 1]);

    private void Complete(SimulatedProcessor processor)
    {
        ThrowIfViolated(processor);
        if (processor is { Trace.Failure: { } refusal, Pointer.Step: not Capsules.Step.Suspend })
        {
            Suspension = (refusal, processor.Pointer);
            Interrupt(processor, Ending.Dropped);
            return;
        }

        if (processor.Site is not null)
        {
            checker?.Complete(processor);
        }

        ledger.Complete(processor);
        foreach (var observer in observers)
        {
            observer.Ended(processor, Ending.Completed);
        }

        var next = Memory.PointerAt(processor.Core.Record.Restart);
        var handover = Threads.Follow(processor, next);
        ledger.Hand(processor, handover);
        foreach (var observer in handover is null ? [] : observers)
        {
            observer.Took(processor, handover.GetValueOrDefault());
        }

        if (processor is { Pointer.Step: Capsules.Step.RightDone or Capsules.Step.Resume, Thread.Level: 0 })
        {
            checker?.Conclude();
        }

        IsFinished = processor.Pointer.Step == Capsules.Step.Finish;
        Suspension = processor.Trace.Failure is { } exception ? (exception, next) : null;
        (processor.Restarts, alone) = (0, null);
        processor.Reload();
    }

    private void Interrupt(SimulatedProcessor processor, Ending ending)
    {
        ledger.Waste(processor);
        foreach (var observer in observers)
        {
            observer.Ended(processor, ending);
        }

        processor.Restarts++;
        alone = alone == processor ? null : alone;
        processor.Reload();
    }

    // The user's capsules under way are completed where they can be, so that a [Commit] method keeps its result.
    private void StopAtBoundaries()
    {
        var first = Suspension;
        foreach (var processor in Processors.OrderBy(processor => processor != alone))
        {
            while (!IsFinished && processor is { IsInAttempt: true, Site: not null } && CanStep(processor))
            {
                Step(processor);
            }

            if (processor.IsInAttempt && !IsFinished)
            {
                Interrupt(processor, Ending.Dropped);
            }
        }

        Suspension = first;
    }

    internal readonly record struct Snapshot(
        SimulatedProcessor.State[] Processors,
        ThreadTracker.Snapshot Threads,
        Allocation[] Allocations,
        SimulatedProcessor? Alone,
        int LiveProcessors,
        int HeldTraces);
}
