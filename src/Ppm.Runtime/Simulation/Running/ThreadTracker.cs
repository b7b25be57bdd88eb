using Ppm.Capsules;
using Ppm.Scheduling;

namespace Ppm.Simulation;

/// <summary>How a processor came by its thread.</summary>
internal readonly record struct Handover(bool IsAdoption, int From);

/// <summary>
/// Follows the computation's threads through the scheduler's installs, and holds the scheduler to its promise: every
/// branch starts once, runs on one processor, and has ended before anything after its join runs.
/// </summary>
internal sealed class ThreadTracker(SimulatedMemory memory, SimulatedProcessor[] processors, LogicalThread root)
{
    private readonly Dictionary<long, OpenFork> forks = [];
    private readonly Dictionary<long, LogicalThread> parked = [];
    private Snapshot? saved;

    /// <summary>The threads that are not yet joined.</summary>
    public IEnumerable<LogicalThread> Threads =>
        forks.Values.SelectMany(fork => new[] { fork.Left, fork.Right }).Append(root);

    /// <summary>All that decides what this will say of later capsules. It stays valid until one is completed.</summary>
    public Snapshot Save()
    {
        if (saved is null)
        {
            saved = new(
                forks.ToArray(), parked.Count == 0 ? [] : parked.ToArray(), new ThreadState[(2 * forks.Count) + 1]);
            saved.Threads[^1] = new(root);
            for (int index = 0; index < saved.Forks.Length; index++)
            {
                var fork = saved.Forks[index].Value;
                (saved.Threads[2 * index], saved.Threads[(2 * index) + 1]) = (new(fork.Left), new(fork.Right));
            }
        }

        return saved;
    }

    public void Restore(Snapshot snapshot)
    {
        if (snapshot == saved)
        {
            return;
        }

        saved = snapshot;
        forks.Clear();
        parked.Clear();
        foreach (var (join, fork) in snapshot.Forks)
        {
            forks.Add(join, fork);
        }

        foreach (var (stack, thread) in snapshot.Parked)
        {
            parked.Add(stack, thread);
        }

        foreach (var state in snapshot.Threads)
        {
            state.Restore();
        }
    }

    public static PpmException Broken(string what) =>
        new($"The scheduler has broken its protocol: {what}. Please report this.");

    /// <summary>Takes note of a completed capsule, and says whether it took a thread from another processor.</summary>
    public Handover? Follow(SimulatedProcessor processor, Pointer next)
    {
        var (step, address) = (processor.Pointer.Step, processor.Pointer.Address);
        saved = null;
        switch (step)
        {
            case Step.Run or Step.Catch:
                FollowUsersCapsule(processor);
                break;
            case Step.Grab when next.Step != Step.Steal:
                return Take(processor, address, next);
            case Step.LeftDone when next.Step == Step.Run:
                processor.Thread = Start(ForkAt(address).Right);
                break;
            case Step.RightDone or Step.Resume when next.Step is Step.Run or Step.Unwind:
                processor.Thread = Join(address);
                break;
            case Step.Park when next.Step == Step.ArriveRight:
                parked[address] = ThreadOf(processor);
                break;
            case Step.Joined when next.Step == Step.Search:
                processor.Thread = parked.Remove(next.Address, out var waiting)
                    ? waiting
                    : throw Broken("no thread is parked");
                break;
        }

        if (next.Step == Step.Fork && step != Step.Push)
        {
            Fork(processor, next.Address);
        }
        else if (next.Step == Step.Done)
        {
            processor.Thread = null;
        }
        else if (processor.Thread is { } thread)
        {
            Reach(thread, next);
        }

        return null;
    }

    /// <summary>Frees the scratch that is left when a run ends.</summary>
    public void FreeAllScratch()
    {
        foreach (var scratch in Threads.SelectMany(thread => thread.Scratch))
        {
            memory.Allocations.Free(scratch.Handle, line: null);
        }
    }

    private static LogicalThread ThreadOf(
        SimulatedProcessor processor) => processor.Thread is { HasEnded: false } thread
        ? thread
        : throw Broken($"processor {processor.Index} runs a capsule of a thread that it does not hold");

    private static LogicalThread Start(LogicalThread branch)
    {
        branch.HasStarted = branch.HasStarted ? throw Broken("a branch has started twice") : true;
        return branch;
    }

    private static void FollowUsersCapsule(SimulatedProcessor processor)
    {
        var (thread, trace) = (ThreadOf(processor), processor.Trace);
        thread.Identity = Dice.Mix(thread.Identity, -1);
        thread.LastSite = processor.Site;
        thread.Frees = trace.Frees.Count == 0 ? null : [.. trace.Frees];
        if (trace.Arrays.Count == 0)
        {
            return;
        }

        foreach (ref var access in trace.Accesses)
        {
            if (access.Op == Op.Allocate && trace.Arrays[access.Array] is { IsScratch: true } scratch)
            {
                thread.Scratch = thread.Scratch.Push(scratch);
            }
        }
    }

    private Handover Take(SimulatedProcessor thief, long closure, Pointer next)
    {
        long record = memory.Read(closure + Thief.Victim);
        var victim = Array.Find(processors, processor => processor.Core.Record.Address == record)
            ?? throw Broken("a thief has no victim");
        if (new Entry(memory.Read(closure + Thief.Seen)).State == EntryState.Job)
        {
            thief.Thread = Start(ForkAt(next.Address).Right);
            return new(IsAdoption: false, victim.Index);
        }

        if (!victim.IsDead || victim.IsAdopted)
        {
            throw Broken($"processor {victim.Index} is adopted {(victim.IsDead ? "twice" : "alive")}");
        }

        (thief.Thread, victim.Thread, victim.IsAdopted) = (victim.Thread, null, true);
        return new(IsAdoption: true, victim.Index);
    }

    private void Fork(SimulatedProcessor processor, long join)
    {
        var parent = ThreadOf(processor);
        var fork = new OpenFork(parent, new(parent, 1), new(parent, 2));
        processor.Thread = forks.TryAdd(join, fork) ? Start(fork.Left) : throw Broken("two forks share a join");
    }

    private LogicalThread Join(long join)
    {
        var (parent, left, right) = ForkAt(join);
        if (!left.HasEnded || !right.HasEnded)
        {
            throw Broken("a join is passed before both branches have ended");
        }

        forks.Remove(join);
        parent.Depth = Cost.Max(left.Depth, right.Depth);
        parent.ReadyAt = Cost.Max(left.ReadyAt, right.ReadyAt);
        parent.Strand = parent.Level == 0 ? null : Strand.Union(left.Strand, right.Strand);
        return parent;
    }

    private OpenFork ForkAt(long join) =>
        forks.TryGetValue(join, out var fork) ? fork : throw Broken("a join is passed twice");

    private void Reach(LogicalThread thread, Pointer next)
    {
        if (next.Step is Step.LeftDone or Step.RightDone)
        {
            var fork = ForkAt(next.Address);
            thread.HasEnded = thread == (next.Step == Step.LeftDone ? fork.Left : fork.Right) && !thread.HasEnded
                ? true
                : throw Broken("a branch ends twice, or at another's join");
        }

        if (next.Step == Step.Settle)
        {
            foreach (var array in thread.Frees ?? [])
            {
                memory.Allocations.Free(array.Handle, thread.LastSite?.Line);
            }

            thread.Frees = null;
        }

        // An exception leaves a method when the second pass comes to its continuation.
        long continuation = next.Step == Step.Unwind ? memory.Read(next.Address + ThreadStack.Unwound) : next.Word;
        while (!thread.Scratch.IsEmpty && thread.Scratch.Peek().Owner == continuation)
        {
            thread.Scratch = thread.Scratch.Pop(out var scratch);
            memory.Allocations.Free(scratch.Handle, thread.LastSite?.Line);
        }
    }

    internal readonly record struct OpenFork(LogicalThread Parent, LogicalThread Left, LogicalThread Right);

    internal sealed class Snapshot(
        KeyValuePair<long, OpenFork>[] forks, KeyValuePair<long, LogicalThread>[] parked, ThreadState[] threads)
    {
        public KeyValuePair<long, OpenFork>[] Forks { get; } = forks;

        public KeyValuePair<long, LogicalThread>[] Parked { get; } = parked;

        public ThreadState[] Threads { get; } = threads;
    }
}
