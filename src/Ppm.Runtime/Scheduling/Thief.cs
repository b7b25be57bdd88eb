using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Scheduling;

/// <summary>
/// The capsules of a processor with no thread: it steals a job, or adopts a dead processor's capsule.
/// </summary>
internal sealed class Thief(Heap heap, int index, ProcessorRecord me)
{
    // The closure of Grab.
    public const int Victim = 0;
    public const int Index = 8;
    public const int Seen = 16;
    public const int Join = 24;
    public const int Landing = 32;
    public const int LandingEntry = 40;
    public const int Grabber = 48;

    private readonly PersistentMemory memory = heap.Memory;

    /// <summary>One look at a victim's oldest entry.</summary>
    public Pointer Steal(int victim)
    {
        var deque = ProcessorRecord.Of(memory, victim);
        Help(deque);
        long top = memory.Read(deque.Top);
        long slot = deque.Slot(top);
        var seen = new Entry(memory.Read(slot));
        if (seen.State is EntryState.Empty or EntryState.Taken || (seen.State == EntryState.Local && !IsOrphan()))
        {
            return new(Step.Steal);
        }

        // Had the top moved on, the slot could hold a newer entry from the ring's next lap.
        long join = memory.Read(slot + ProcessorRecord.SlotJoin);
        if (memory.Read(deque.Top) != top)
        {
            return new(Step.Steal);
        }

        long landing = me.Slot(memory.Read(me.Bottom));
        long landingEntry = memory.Read(landing);
        var closure = new CompilerServices.ClosureWriter(memory.WriteBytes(me.GrabClosure, Grabber + 8));
        closure.Put(deque.Address);
        closure.Put(top);
        closure.Put(seen.Word);
        closure.Put(join);
        closure.Put(landing);
        closure.Put(landingEntry);
        closure.Put<long>(index);
        return new(Step.Grab, me.GrabClosure);

        bool IsOrphan() => memory.IsProcessorDead(victim) && memory.Read(slot) == seen.Word;
    }

    /// <summary>
    /// Tries to take the entry, and judges that by the thief's own slot, which no later lap can change.
    /// </summary>
    public Pointer Grab(long closure)
    {
        var deque = me with { Address = memory.Read(closure + Victim) };
        long top = memory.Read(closure + Index);
        var seen = new Entry(memory.Read(closure + Seen));
        if (seen.State == EntryState.Local)
        {
            // The victim may have died with a second local entry, in the middle of a push or pop.
            var next = new Entry(memory.Read(deque.Slot(top + 1)));
            if (next.State != EntryState.Empty)
            {
                memory.Cam(deque.Slot(top + 1), next.Word, next.Then(EntryState.Empty).Word);
            }
        }

        memory.Cam(deque.Slot(top), seen.Word, seen.Then(EntryState.Taken, (int)memory.Read(closure + Grabber)).Word);
        Help(deque);
        if (memory.Read(memory.Read(closure + Landing)) == memory.Read(closure + LandingEntry))
        {
            return new(Step.Steal);
        }

        if (seen.State == EntryState.Job)
        {
            return new(Step.Start, memory.Read(closure + Join));
        }

        // A dead processor's record is never reused, so its closure can be run where it lies.
        heap.Recover();
        return new(memory.Read(deque.Restart));
    }

    /// <summary>
    /// Finishes anyone's steal at the top of a deque: gives the thief a local entry, then moves the top.
    /// </summary>
    private void Help(ProcessorRecord deque)
    {
        long top = memory.Read(deque.Top);
        if (new Entry(memory.Read(deque.Slot(top))) is not { State: EntryState.Taken } taken)
        {
            return;
        }

        var thief = ProcessorRecord.Of(memory, taken.Thief);
        long landing = thief.Slot(memory.Read(thief.Bottom));
        var entry = new Entry(memory.Read(landing));

        // The thief goes on only after the top has moved. If it has not, these reads are of this very steal.
        if (memory.Read(deque.Top) != top)
        {
            return;
        }

        if (entry.State == EntryState.Empty)
        {
            memory.Cam(landing, entry.Word, entry.Then(EntryState.Local).Word);
        }

        memory.Cam(deque.Top, top, top + 1);
    }
}
