using System.Runtime.InteropServices;
using Ppm.Scheduling;
using static Ppm.Scheduling.EntryState;

namespace Ppm.Simulation.Tests;

/// <summary>Asserts the transition table and the layout of docs/protocol.md at each store to a deque.</summary>
internal sealed class DequeAudit(SimulatedRun run)
{
    private readonly Arena arena = run.Memory.Arena;

    public static void Require(bool holds, string rule)
    {
        if (!holds)
        {
            throw ThreadTracker.Broken(rule);
        }
    }

    public void CheckStore(SimulatedProcessor actor, in Access access)
    {
        if (OwnerOf(access) is not { } owner)
        {
            return;
        }

        var deque = owner.Core.Record;
        Require(access.Bytes == 8, "a deque is overwritten");
        long old = arena.Word(access.Address), written = MemoryMarshal.Read<long>(actor.Trace.NewOf(access));
        if (access.IsCam && old != MemoryMarshal.Read<long>(actor.Trace.ExpectedOf(access)))
        {
            return;
        }

        if (access.Address == deque.Top)
        {
            Require(access.IsCam && written == old + 1
                && StateAt(deque, old) == Taken, "the top passes an entry that is not taken");
        }
        else if (access.Address == deque.Bottom)
        {
            Require(actor == owner
                && Math.Abs(written - old) <= 1, "the bottom jumps, or another than the owner moves it");
        }
        else if ((access.Address - deque.Slot(0)) % ProcessorRecord.SlotBytes == ProcessorRecord.SlotJoin)
        {
            var entry = new Entry(arena.Word(access.Address - ProcessorRecord.SlotJoin));
            Require(actor == owner && entry.State == Local, "the join of a job changes");
        }
        else
        {
            var (from, to) = (new Entry(old), new Entry(written));
            if (to.Tag != from.Tag + 1 || !IsAllowed(from.State, to.State, access.IsCam, actor == owner, owner.IsDead))
            {
                throw ThreadTracker.Broken(
                    $"processor {actor.Index} turns {from} of processor {owner.Index} into {to}");
            }
        }
    }

    /// <summary>
    /// From the top: at most one taken entry, the jobs, at most two local entries, and then no thread.
    /// </summary>
    public void CheckLayout(in Access access)
    {
        if (OwnerOf(access) is not { Core.Record: var deque } owner)
        {
            return;
        }

        long top = arena.Word(deque.Top), bottom = arena.Word(deque.Bottom);
        long jobsEnd = End(Job, top + (StateAt(deque, top) == Taken ? 1 : 0)), localsEnd = End(Local, jobsEnd);
        Require(localsEnd - jobsEnd <= 2, "a deque has three local entries");
        Require(jobsEnd == bottom || jobsEnd == bottom - 1
            || (owner.IsDead && jobsEnd == bottom + 1), "the jobs do not end at the bottom");
        Require(bottom - top < deque.Slots, "a deque overflows");
        for (long index = localsEnd; index < top + deque.Slots; index++)
        {
            Require(StateAt(deque, index) is Empty or Taken, "a thread lies outside its deque's top and bottom");
        }

        long End(EntryState state, long index)
        {
            while (index < top + deque.Slots && StateAt(deque, index) == state)
            {
                index++;
            }

            return index;
        }
    }

    private static bool IsAllowed(EntryState from, EntryState to, bool isCam, bool isByOwner, bool isOwnerDead) =>
        (from, to, isCam) switch
        {
            (Empty or Taken or Local, Local, false) => isByOwner,
            (Local, Job, false) => isByOwner,
            (Job, Local, true) => isByOwner,
            (Local or Empty, Empty, false) => isByOwner,
            (Job, Taken, true) => !isByOwner,
            (Local, Taken, true) => isOwnerDead,
            (Local or Taken, Empty, true) => isOwnerDead,
            (Empty, Local, true) => true,
            _ => false,
        };

    private EntryState StateAt(ProcessorRecord deque, long index) => new Entry(arena.Word(deque.Slot(index))).State;

    private SimulatedProcessor? OwnerOf(in Access access)
    {
        foreach (var processor in run.Processors)
        {
            var deque = processor.Core.Record;
            long end = deque.Address + ProcessorRecord.BytesFor(deque.Slots);
            if (access.Address == deque.Bottom || (access.End > deque.Top && access.Address < end))
            {
                return processor;
            }
        }

        return null;
    }
}
