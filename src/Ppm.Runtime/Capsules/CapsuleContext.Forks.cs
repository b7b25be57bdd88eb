using System.Runtime.CompilerServices;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

// A fork lays three closures on the stack: the one after the join, the right branch and the left. The left runs
// first and above the right, which then runs where it lies unless a thief has copied it away.
public sealed partial class CapsuleContext
{
    private long right;

    /// <summary>Opens the closure that goes on after a join, and passes over its record and result slots.</summary>
    /// <param name="state">The state that goes on from it.</param>
    /// <param name="resultBytes">The room of both branches' results, the left's first.</param>
    /// <param name="bytes">The room of the saved values.</param>
    /// <param name="guarded">Whether an exception of a branch must be rethrown there, inside a try statement.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureWriter SaveJoin(int state, int resultBytes, int bytes, bool guarded = false) =>
        SaveJoin(code & ClosureHeader.KeyMask, state, resultBytes, bytes, guarded);

    /// <summary>Opens the right branch's closure, after <c>SaveJoin</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureWriter Right(PersistentMethod branch, int state, int bytes, int leftResultBytes) =>
        Right(branch.Key | (uint)state, bytes, leftResultBytes);

    /// <summary>Opens the left branch's closure, after the right's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureWriter Left(PersistentMethod branch, int state, int bytes) => Left(branch.Key | (uint)state, bytes);

    /// <summary>Ends the capsule, to go on at both branches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Next Fork()
    {
        var branches = new ClosureWriter(BytesAt(saved + JoinRecord.Right, 16, write: true));
        branches.Put(right);
        branches.Put(entered);
        return new(new(Step.Fork, saved));
    }

    /// <summary>As <see cref="Call"/>, for the body of a parallel loop. The writer takes the captured values.</summary>
    public ClosureWriter Loop(PersistentMethod body, int state, long from, long to, long grain, int bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(grain);
        var writer = Call(body, Closure.RangeBytes + bytes, state);
        writer.Put(new LoopRange(from, to, grain));
        return writer;
    }

    /// <summary>
    /// In a loop's body: whether its range is small enough to run. Otherwise return <see cref="Split"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTakeRange(out long from, out long to)
    {
        var range = Load().Get<LoopRange>();
        (from, to) = (range.From, range.To);
        return range.IsLeaf;
    }

    /// <summary>Ends the capsule of a loop's body, to go on at both halves of its range.</summary>
    public Next Split()
    {
        var reader = Load();
        var range = reader.Get<LoopRange>();
        if (range.IsEmpty)
        {
            return Return();
        }

        var captured = reader.Rest;
        SaveJoin(LoopJoin.Instance.Key, 0, 0, 0, guarded: false);
        var half = Right(code, Closure.RangeBytes + captured.Length, 0);
        half.Put(range.Right);
        half.PutRest(captured);
        half = Left(code, Closure.RangeBytes + captured.Length);
        half.Put(range.Left);
        half.PutRest(captured);
        return Fork();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ClosureWriter SaveJoin(long key, int state, int resultBytes, int bytes, bool guarded)
    {
        var writer = Save(key, state, JoinRecord.Bytes + resultBytes + bytes, guarded);
        writer.Skip(JoinRecord.Cell - JoinRecord.Right);
        writer.Put(default((long Cell, long RightStack, long LeftError, long RightError, long Parked)));
        writer.Skip(resultBytes);
        return writer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ClosureWriter Right(long branchCode, int bytes, int leftResultBytes)
    {
        if (leftResultBytes > Pointer.MaxResultOffset - JoinRecord.Results)
        {
            throw Refuse(new("A branch's result takes more than 2 MiB. Write it to a PArray."));
        }

        floor = savedEnd;
        var returnTo = new Pointer(Step.RightDone, saved, JoinRecord.Results + leftResultBytes);
        var writer = Open(branchCode, returnTo, bytes, out long address);
        (right, floor) = (address, address + ClosureHeader.Bytes + bytes);
        return writer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ClosureWriter Left(long branchCode, int bytes) =>
        Open(branchCode, new(Step.LeftDone, saved, JoinRecord.Results), bytes, out entered);
}
