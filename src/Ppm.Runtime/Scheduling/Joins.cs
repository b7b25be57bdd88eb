using System.Runtime.CompilerServices;
using Ppm.Capsules;
using Ppm.CompilerServices;
using Ppm.Memory;

namespace Ppm.Scheduling;

/// <summary>
/// The capsules that start a stolen branch and join it. The first to arrive may repeat its CAM after the other has
/// gone on and reused the join's closure. So the branches first agree on a cell with a generation, in the record of
/// one of their stacks, and the capsule that arrives touches only that cell and its own processor's record.
/// </summary>
internal sealed class Joins(Heap heap, ProcessorRecord me, CapsuleContext context)
{
    // The closure of ArriveLeft, ArriveRight and Joined.
    public const int Join = 0;
    public const int Cell = 8;
    public const int Unset = 16;

    // A cell holds its generation above the branch that came first.
    private const long LeftFirst = 1;
    private const long RightFirst = 2;
    private const long Generation = 4;

    private readonly PersistentMemory memory = heap.Memory;
    private readonly StackPool stacks = new(heap, me);

    /// <summary>Whether the right branch ran after the left on the same stack, and neither threw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool EndedInTurn<TWords>(TWords words, long join) where TWords : IWords, allows ref struct =>
        (words.Read(join + JoinRecord.RightStack)
            | words.Read(join + JoinRecord.LeftError)
            | words.Read(join + JoinRecord.RightError)) == 0;

    public Pointer Start(long join)
    {
        memory.Write(join + JoinRecord.RightStack, stacks.FindFree());
        return new(Step.Launch, join);
    }

    /// <summary>Copies the right branch's closure to its own stack.</summary>
    public Pointer Launch(long join)
    {
        long stack = memory.Read(join + JoinRecord.RightStack);
        long right = memory.Read(join + JoinRecord.Right);
        var header = ClosureHeader.Read(memory, right);
        memory.Write(stack + ThreadStack.Owner, join);
        return context.StartThread(
            stack,
            ThreadStack.DepthAt(memory, header.Limit),
            header.Code,
            header.Continuation,
            memory.ReadBytes(right + ClosureHeader.Bytes, header.Size - ClosureHeader.Bytes));
    }

    /// <summary>The parent's stack is idle until the join is over, so its cell is free.</summary>
    public Pointer OfferLeft(long join) =>
        Offer(join, ThreadStack.OfClosure(memory, join) + ThreadStack.JoinCell, Step.ArriveLeft);

    /// <summary>Proposes a cell, and accepts the other branch's if that came first.</summary>
    public Pointer Offer(long join, long ownCell, Step arrive)
    {
        memory.Cam(join + JoinRecord.Cell, 0, ownCell);
        long cell = memory.Read(join + JoinRecord.Cell);
        long unset = memory.Read(cell) & -Generation;
        memory.Write(me.ArriveClosure + Join, join);
        memory.Write(me.ArriveClosure + Cell, cell);
        memory.Write(me.ArriveClosure + Unset, unset);
        return new(arrive, me.ArriveClosure);
    }

    /// <summary>
    /// The paper's test-and-set. A branch is last exactly if it finds the other's mark in this generation.
    /// </summary>
    public Pointer Arrive(long closure, bool isLeft)
    {
        long cell = memory.Read(closure + Cell);
        long unset = memory.Read(closure + Unset);
        memory.Cam(cell, unset, unset + (isLeft ? LeftFirst : RightFirst));
        return memory.Read(cell) == unset + (isLeft ? RightFirst : LeftFirst)
            ? new(Step.Joined, closure)
            : new(Step.Done);
    }

    /// <summary>The last to arrive retires the cell's generation.</summary>
    public Pointer Joined(long closure)
    {
        long join = memory.Read(closure + Join);
        memory.Write(memory.Read(closure + Cell), memory.Read(closure + Unset) + Generation);
        long parked = memory.Read(join + JoinRecord.Parked);
        if (parked == 0)
        {
            return new(Step.Resume, join);
        }

        memory.Write(join + JoinRecord.Cell, JoinRecord.LeftHasJoined);
        return Unwinder.SearchAgain(memory, parked);
    }

    /// <summary>Frees the right branch's stack, and goes on after the join or with the exception that wins.</summary>
    public Pointer Resume(long join)
    {
        if (memory.Read(join + JoinRecord.RightStack) is var stack and not 0)
        {
            // A CAM, since the pool's processor may have taken the stack again before a restart.
            memory.Cam(stack + ThreadStack.Owner, join, 0);
        }

        long error = memory.Read(join + JoinRecord.LeftError);
        if (error == 0)
        {
            error = memory.Read(join + JoinRecord.RightError);
        }
        else if (memory.Read(join + JoinRecord.RightError) != 0)
        {
            heap.FreeAt(join + JoinRecord.RightError);
        }

        return error == 0 ? new(Step.Run, join) : Unwinder.UnwindFrom(memory, join, error);
    }

    public Pointer RightDone(long join)
    {
        if (EndedInTurn(new CheckedWords(memory), join))
        {
            return new(Step.Run, join);
        }

        long stack = memory.Read(join + JoinRecord.RightStack);
        if (stack == 0)
        {
            return new(Step.Resume, join);
        }

        ThreadStack.Trim(heap, stack);
        return memory.Read(join + JoinRecord.Cell) == JoinRecord.LeftHasJoined
            ? new(Step.Resume, join)
            : Offer(join, stack + ThreadStack.JoinCell, Step.ArriveRight);
    }
}
