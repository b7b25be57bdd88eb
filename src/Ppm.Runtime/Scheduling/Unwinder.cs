using Ppm.Capsules;
using Ppm.CompilerServices;
using Ppm.Memory;

namespace Ppm.Scheduling;

/// <summary>
/// The capsules that carry an exception up the chain of calls, one closure each. As in .NET there are two passes: the
/// first looks for a handler and changes nothing, so that the run can be suspended at the thrower if there is none.
/// </summary>
/// <remarks>
/// Each pass advances a cursor that it has read. One store does that, so a restart merely takes the next step.
/// </remarks>
internal sealed class Unwinder(
    PersistentMemory memory, MethodTable methods, ProcessorRecord me, Joins joins, CapsuleContext context)
{
    private Deque<CheckedWords> Deque => new(new(memory), me);

    /// <summary>Starts the first pass anew for a parked exception, now that the left branch has ended.</summary>
    public static Pointer SearchAgain(PersistentMemory memory, long stack)
    {
        memory.Write(stack + ThreadStack.Searched, memory.Read(stack + ThreadStack.ThrowerContinuation));
        memory.Write(stack + ThreadStack.ParkAt, 0);
        return new(Step.Search, stack);
    }

    /// <summary>
    /// Goes on with the second pass after a join, where plain C# throws anew and so runs the filters.
    /// </summary>
    public static Pointer UnwindFrom(PersistentMemory memory, long join, long error)
    {
        long stack = ThreadStack.OfClosure(memory, join);
        memory.Write(error + SavedException.HandlerOffset, default(Handler).Word);
        memory.Write(stack + ThreadStack.Error, error);
        memory.Write(stack + ThreadStack.Unwound, new Pointer(Step.Run, join).Word);
        return new(Step.Unwind, stack);
    }

    public Pointer Search(long stack)
    {
        var cursor = new Pointer(memory.Read(stack + ThreadStack.Searched));
        long closure = cursor.Address;
        if (cursor.Step == Step.Finish)
        {
            return new(memory.Read(stack + ThreadStack.ParkAt) == 0 ? Step.Suspend : Step.Park, stack);
        }

        if (cursor.Step == Step.RightDone)
        {
            // The left branch's exception has a handler, and will replace this one.
            if (memory.Read(closure + JoinRecord.LeftError) != 0)
            {
                return Found(stack, new(closure, 0));
            }

            if (memory.Read(stack + ThreadStack.ParkAt) == 0 && LeftMayStillThrow(closure))
            {
                memory.Write(stack + ThreadStack.ParkAt, closure);
            }
        }

        var header = ClosureHeader.Read(memory, closure);
        if (methods.Find(header.Key) is { } method && LiveExceptionOf(stack) is { } exception)
        {
            CallerTrace.Add(exception, closure, method, header.State);
        }

        if (header.IsGuarded && ClauseOf(closure, ExceptionOf(stack)) is > 0 and var clause)
        {
            return Found(stack, new(closure, clause));
        }

        memory.Write(stack + ThreadStack.Searched, header.Continuation.Word);
        return new(Step.Search, stack);
    }

    public Pointer Unwind(long stack)
    {
        var cursor = new Pointer(memory.Read(stack + ThreadStack.Unwound));
        long error = memory.Read(stack + ThreadStack.Error);
        if (cursor.Step is Step.LeftDone or Step.RightDone)
        {
            memory.Write(
                cursor.Address + (cursor.Step == Step.LeftDone ? JoinRecord.LeftError : JoinRecord.RightError), error);
            return cursor;
        }

        var header = cursor.Step == Step.Run
            ? ClosureHeader.Read(memory, cursor.Address)
            : throw PpmException.Damaged("an exception has passed its handler");
        if (header.IsGuarded)
        {
            memory.Write(cursor.Address + ClosureHeader.Bytes, error);
            return new(Step.Catch, cursor.Address);
        }

        memory.Write(stack + ThreadStack.Unwound, header.Continuation.Word);
        return new(Step.Unwind, stack);
    }

    /// <summary>
    /// An exception with no handler must wait for the left branch, whose own would win. The thread withdraws its jobs,
    /// and arrives at the join as it is; whoever is last there takes it up again.
    /// </summary>
    public Pointer Park(long stack)
    {
        if (Deque.NewestJob() is var job and not 0)
        {
            return new(Step.Withdraw, job);
        }

        long join = memory.Read(stack + ThreadStack.ParkAt);
        memory.Write(join + JoinRecord.Parked, stack);
        return joins.Offer(join, memory.Read(join + JoinRecord.RightStack) + ThreadStack.ParkCell, Step.ArriveRight);
    }

    /// <summary>Takes a job out of the deque, so that it runs after its left branch.</summary>
    public Pointer Withdraw(long join)
    {
        if (Deque.TryPop(join, memory.Read(join + JoinRecord.Slot)))
        {
            memory.Write(join + JoinRecord.Slot, 0);
        }

        return new(Step.Park, ThreadStack.OfClosure(memory, join));
    }

    public Exception ExceptionOf(long stack) =>
        UnwindingException.Unwrap(
            SavedException.Decode(StoredText.Read(memory, memory.Read(stack + ThreadStack.Error))));

    private Exception? LiveExceptionOf(long stack) => LiveExceptions.Find(
        new(memory.ReadBytes(
            memory.Read(stack + ThreadStack.Error) + SavedException.IdOffset, SavedException.IdBytes)));

    private Pointer Found(long stack, Handler handler)
    {
        memory.Write(memory.Read(stack + ThreadStack.Error) + SavedException.HandlerOffset, handler.Word);
        return new(Step.Settle, stack);
    }

    private bool LeftMayStillThrow(long join) =>
        memory.Read(join + JoinRecord.RightStack) != 0
            && memory.Read(join + JoinRecord.Cell) != JoinRecord.LeftHasJoined;

    private int ClauseOf(long closure, Exception exception)
    {
        using var filters = Allocator.Use(new FilterAllocator(memory));
        return context.Probe(closure, exception);
    }

    // A filter runs here outside its own capsule, where nothing could own what it allocates.
    private sealed class FilterAllocator(PersistentMemory memory) : Allocator
    {
        public override PersistentMemory Memory => memory;

        protected override bool IsCapsule => true;

        public override Handle Allocate(ElementType element, long length) => throw Refusal();

        public override Handle Scratch(ElementType element, long length) => throw Refusal();

        public override void Free(Handle handle, ElementType element) => throw Refusal();

        private static PpmException Refusal() =>
            new("An exception filter cannot allocate or free persistent memory. Do that in the catch block.");
    }
}
