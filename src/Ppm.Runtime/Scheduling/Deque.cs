using System.Runtime.CompilerServices;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Scheduling;

/// <summary>
/// The owner's end of a deque. Only the processor that runs a thread calls these capsules, but after an adoption it
/// finds the dead processor's slot in the join, and must tell from its tag how far that processor got.
/// </summary>
/// <remarks>The jobs in a deque are always the innermost forks that its thread is in the left branch of.</remarks>
internal readonly ref struct Deque<TWords>(TWords words, ProcessorRecord me) where TWords : IWords, allows ref struct
{
    private readonly TWords memory = words;

    /// <summary>Chooses the slot for a fork's right branch. If the ring is full, the branches run in turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pointer Fork(long join)
    {
        long bottom = memory.Read(me.Bottom);
        if (bottom + 1 - memory.Read(me.Top) >= me.Slots)
        {
            memory.Write(join + JoinRecord.Slot, 0);
            return Left(join);
        }

        memory.Write(join + JoinRecord.Slot, me.Slot(bottom));
        memory.Write(join + JoinRecord.Entry, memory.Read(me.Slot(bottom)));
        return new(Step.Push, join);
    }

    /// <summary>Turns the thread's local entry into the job, under a new local entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pointer Push(long join, long slot)
    {
        var local = new Entry(memory.Read(join + JoinRecord.Entry));
        var current = new Entry(memory.Read(slot));
        if (current == local)
        {
            long next = IndexOf(slot) + 1;
            Advance(me.Slot(next), EntryState.Local);
            memory.Write(me.Bottom, next);
            memory.Write(slot + ProcessorRecord.SlotJoin, join);

            // No CAM is needed: others touch a local entry only once its owner is dead.
            memory.Write(slot, local.Then(EntryState.Job).Word);
        }
        else if (current.IsTakenFrom(local))
        {
            // The thread was adopted before the job was out.
            return new(Step.Fork, join);
        }

        return Left(join);
    }

    /// <summary>After the left branch: runs the right one, or goes to meet its thief at the join.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pointer LeftDone(long join, long slot) =>
        TryPop(join, slot) ? new(Step.Run, memory.Read(join + JoinRecord.Right)) : new(Step.OfferLeft, join);

    /// <summary>Takes a fork's right branch back. False if a thief has it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPop(long join, long slot)
    {
        if (slot == 0)
        {
            return true;
        }

        var job = new Entry(memory.Read(join + JoinRecord.Entry)).Then(EntryState.Job);
        var popped = job.Then(EntryState.Local);
        memory.Cam(slot, job.Word, popped.Word);
        var current = new Entry(memory.Read(slot));
        if (current != popped)
        {
            // A thief takes the job, but an adopter takes what a successful pop has made of it.
            return current.IsTakenFrom(popped);
        }

        long index = IndexOf(slot);
        Advance(me.Slot(index + 1), EntryState.Empty);
        memory.Write(me.Bottom, index);
        return true;
    }

    /// <summary>The join of the newest job, or 0 if there is none.</summary>
    public long NewestJob()
    {
        long slot = me.Slot(memory.Read(me.Bottom) - 1);
        return new Entry(memory.Read(slot)).State == EntryState.Job ? memory.Read(slot + ProcessorRecord.SlotJoin) : 0;
    }

    /// <summary>
    /// Gives up the local entry of a thread that has ended. No job is left: all were popped or stolen.
    /// </summary>
    public Pointer Done()
    {
        long slot = me.Slot(memory.Read(me.Bottom));
        if (new Entry(memory.Read(slot)) is { State: EntryState.Local } local)
        {
            memory.Write(slot, local.Then(EntryState.Empty).Word);
        }

        return new(Step.Steal);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pointer Left(long join) => new(Step.Run, memory.Read(join + JoinRecord.Left));

    // The slot is at the bottom or just above it, depending on whether an earlier attempt has moved the bottom.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long IndexOf(long slot)
    {
        long bottom = memory.Read(me.Bottom);
        return me.Slot(bottom) == slot ? bottom : bottom - 1;
    }

    // Only for the slot under a local entry, which no thief can reach. A restart may raise its tag twice, harmlessly.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(long slot, EntryState state) =>
        memory.Write(slot, new Entry(memory.Read(slot)).Then(state).Word);
}
