using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>Finds the closures that a run may still execute. It is exact only while no processor runs.</summary>
internal static class ClosuresInUse
{
    /// <summary>
    /// Those of every thread, of the branches that are not started, and of threads parked with an exception.
    /// </summary>
    public static IEnumerable<ClosureHeader> Of(PersistentMemory memory)
    {
        if (RunRecord.StateOf(memory) != RunState.Running)
        {
            yield break;
        }

        Queue<Pointer> pending = new(Enumerable.Range(0, RunRecord.ProcessorCount(memory))
            .Select(index => PositionOf(memory, ProcessorRecord.Of(memory, index))));
        HashSet<Pointer> seen = [];
        while (pending.TryDequeue(out var pointer))
        {
            if (pointer.Step is Step.Steal or Step.Done or Step.Finish || !seen.Add(pointer))
            {
                continue;
            }

            var header = ClosureHeader.Read(memory, pointer.Address);
            yield return header;
            pending.Enqueue(header.Continuation);
            foreach (var branch in BranchesOf(memory, pointer))
            {
                pending.Enqueue(branch);
            }
        }
    }

    /// <summary>
    /// A processor's restart pointer, followed to a closure of user code unless it is Steal, Done or Finish.
    /// </summary>
    public static Pointer PositionOf(PersistentMemory memory, ProcessorRecord processor)
    {
        var pointer = new Pointer(memory.Read(processor.Restart));
        for (int hops = 0; hops < 4; hops++)
        {
            long at = pointer.Address;
            switch (pointer.Step)
            {
                case Step.Grab:
                    return HasGrabbed(memory, processor, at)
                        ? new(Step.Start, memory.Read(at + Thief.Join))
                        : new(Step.Steal);
                case Step.ArriveLeft or Step.ArriveRight or Step.Joined:
                    // Once the cell is in its next generation, the other branch may have reused the join's closure.
                    bool isOver = memory.Read(memory.Read(at + Joins.Cell)) - memory.Read(at + Joins.Unset) > 2;
                    return isOver && pointer.Step != Step.Joined
                        ? new(Step.Done)
                        : new(Step.Joined, memory.Read(at + Joins.Join));
                case Step.Settle:
                    pointer = new(memory.Read(at + ThreadStack.AfterSettle));
                    break;
                case Step.Unwind:
                    pointer = new(memory.Read(at + ThreadStack.Unwound));
                    break;
                case Step.Search or Step.Park or Step.Suspend:
                    pointer = new(memory.Read(at + ThreadStack.Thrower));
                    break;
                case Step.Withdraw:
                    pointer = new(Step.Park, ThreadStack.OfClosure(memory, at));
                    break;
                case var step when Enum.IsDefined(step):
                    return pointer;
            }
        }

        throw PpmException.Damaged("a restart pointer leads to no closure");
    }

    private static bool HasGrabbed(PersistentMemory memory, ProcessorRecord thief, long closure)
    {
        var victim = thief with { Address = memory.Read(closure + Thief.Victim) };
        var taken = new Entry(memory.Read(closure + Thief.Seen)).Then(
            EntryState.Taken, (int)memory.Read(closure + Thief.Grabber));
        return memory.Read(victim.Slot(memory.Read(closure + Thief.Index))) == taken.Word
            || memory.Read(memory.Read(closure + Thief.Landing)) != memory.Read(closure + Thief.LandingEntry);
    }

    private static IEnumerable<Pointer> BranchesOf(PersistentMemory memory, Pointer pointer)
    {
        long join = pointer.Address;
        if (pointer.Step is Step.Fork or Step.Push)
        {
            yield return new(Step.Run, memory.Read(join + JoinRecord.Left));
        }

        if (pointer.Step is Step.Fork or Step.Push or Step.Start or Step.Launch
            || (pointer.Step == Step.LeftDone && memory.Read(join + JoinRecord.RightStack) == 0))
        {
            yield return new(Step.Run, memory.Read(join + JoinRecord.Right));
        }

        if (pointer.Step is Step.LeftDone or Step.OfferLeft or Step.Joined
            && memory.Read(join + JoinRecord.Parked) is var stack and not 0)
        {
            yield return new(memory.Read(stack + ThreadStack.Thrower));
        }
    }
}
