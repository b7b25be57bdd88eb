using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.CompilerServices;

// Where closures and scratch go. Each lies at the floor, unless it would overlap the running closure: then it lies
// just past it. So a loop or a chain of tail calls swaps between two places, and no capsule overwrites its own input.
public sealed partial class CapsuleContext
{
    private long floor;
    private long limit;

    // The limit, cut to the direct window: one comparison covers a full chunk, a damaged file and the simulator.
    private long directLimit;

    // Set by PlaceSlowly, since an out parameter would keep the fast path's address out of a register.
    private long placed;

    private long ClosureEnd => closure + closureBytes;

    /// <summary>Starts a thread on an empty stack, with a closure made of the given parts.</summary>
    internal Pointer StartThread(long stack, long depth, long entryCode, Pointer returnTo, ReadOnlySpan<byte> values)
    {
        var room = ThreadStack.Open(memory, stack, depth);
        (closure, closureBytes) = (0, 0);
        MoveTo(room.Floor, room.Limit);
        Open(entryCode, returnTo, values.Length, out long address).PutRest(values);
        return new(Step.Run, address);
    }

    internal Handle Scratch(ElementType element, long length)
    {
        // Even empty scratch takes room, so that no two arrays have one address.
        long bytes = memory.Geometry.Align(Math.Max(1, element.BytesOf(length)));
        long address = memory.Geometry.Align(floor);
        if (OverlapsRunningClosure(address, bytes))
        {
            address = memory.Geometry.Align(ClosureEnd);
        }

        long scratchLimit = limit;
        if (address + bytes > limit)
        {
            (address, scratchLimit) = Advance(newClosureBytes: 0, bytes);
        }

        MoveTo(address + bytes, scratchLimit);
        return memory.Track(new(memory.Id, address, length, Handle.ScratchStamp), element, continuation.Word);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(long newFloor, long newLimit) =>
        (floor, limit, directLimit, lastCommit) = (newFloor, newLimit, Math.Min(newLimit, window.Length), 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool OverlapsRunningClosure(long address, long bytes) => address < ClosureEnd && address + bytes > closure;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ClosureWriter Open(long newCode, Pointer returnTo, int bytes, out long address)
    {
        int size = ClosureHeader.Bytes + bytes;
        long at = OverlapsRunningClosure(floor, (uint)size) ? ClosureEnd : floor;
        ref byte start = ref window.Byte(at);
        if (at + (uint)size > directLimit || (uint)bytes > ClosureHeader.MaxClosureBytes - ClosureHeader.Bytes)
        {
            start = ref PlaceSlowly(at, bytes);
            at = placed;
        }

        ref var header = ref Unsafe.As<byte, ClosureHeader>(ref start);
        header.Code = newCode;
        header.Continuation = returnTo;
        header.Extent = ClosureHeader.MakeExtent(floor, size);
        header.Limit = limit;
        address = at;
        return new(MemoryMarshal.CreateSpan(ref Unsafe.Add(ref start, ClosureHeader.Bytes), bytes));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ref byte PlaceSlowly(long address, int bytes)
    {
        int size = (uint)bytes <= ClosureHeader.MaxClosureBytes - ClosureHeader.Bytes
            ? ClosureHeader.Bytes + bytes
            : throw Refuse(new(
                "The values that live across a boundary take more than 128 MiB. Keep long texts in a PArray<char>."));
        if (address + size > limit)
        {
            (address, long chunkLimit) = Advance(size, scratchBytes: 0);
            MoveTo(address, chunkLimit);
        }

        placed = address;
        return ref LocateSlowly(address, size, write: true);
    }

    private (long Floor, long Limit) Advance(long newClosureBytes, long scratchBytes)
    {
        try
        {
            return ThreadStack.Advance(heap, limit, newClosureBytes, scratchBytes);
        }
        catch (PpmException exception)
        {
            Refuse(exception);
            throw;
        }
    }
}
