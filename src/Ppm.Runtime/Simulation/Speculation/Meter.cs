using System.Numerics;
using Ppm.Memory;

namespace Ppm.Simulation;

/// <summary>
/// The cost model: how many transfers each access of one attempt takes. A user's capsule is never charged for what
/// depends on the schedule, such as the alignment of its closures or the state of the heap.
/// </summary>
internal sealed class Meter(Geometry geometry)
{
    /// <summary>The pieces that one of the runtime's own byte ranges is moved in.</summary>
    public const int MaxPieces = 4;

    private const int MaxSchedulerTransfers = 7;

    private readonly int blockShift = BitOperations.Log2((uint)geometry.BlockBytes);
    private readonly BlockCache cache = new(geometry.EphemeralBytes / geometry.BlockBytes);
    private bool isUsers;
    private long restart;
    private int schedulerTransfers;
    private long lastLine;
    private long lastRange;
    private long rangeBefore;

    public void Begin(bool isUsersCapsule, long restartAddress)
    {
        (isUsers, restart, schedulerTransfers, lastLine, lastRange, rangeBefore) =
            (isUsersCapsule, restartAddress, 0, -1, -1, -1);
        cache.Clear();
    }

    public int Word(long address, bool isWrite)
    {
        if (address == restart)
        {
            // A capsule that throws loads its restart pointer again.
            bool isLoaded = isUsers && !isWrite && lastLine == restart;
            lastLine = restart;
            return isLoaded ? 0 : 1;
        }

        if (isUsers)
        {
            return 0;
        }

        long line = (address & ~63L) + (isWrite ? 1 : 2);
        bool isNew = line != lastLine;
        lastLine = line;
        return isNew ? SchedulerTransfer() : 0;
    }

    public int Cam() => isUsers ? 0 : SchedulerTransfer();

    public int PiecesOf(int bytes) =>
        (int)Math.Clamp((bytes + (long)geometry.BlockBytes - 1) >> blockShift, 1, MaxPieces);

    /// <summary>The cost of writing one piece of a range.</summary>
    public int Piece(long address) => !isUsers ? SchedulerTransfer() : address < Roots.End ? 0 : 1;

    public int ReadRange(long address, int bytes)
    {
        if (!isUsers || address < Roots.End)
        {
            return Piece(address);
        }

        // Generated code loads its closure once for the results, and again for the saved values.
        bool isLoaded = address == lastRange || address == rangeBefore;
        (rangeBefore, lastRange) = isLoaded ? (rangeBefore, lastRange) : (lastRange, address);
        return isLoaded ? 0 : PiecesOf(bytes);
    }

    public int Element(long address, int bytes, bool isWrite)
    {
        int transfers = 0;
        for (long block = address >> blockShift; block <= (address + bytes - 1) >> blockShift; block++)
        {
            transfers += cache.Touch(block, isWrite) ? 1 : 0;
        }

        return transfers;
    }

    public int Span(long address, int bytes) =>
        bytes == 0 ? 0 : (int)(((address + bytes - 1) >> blockShift) - (address >> blockShift) + 1);

    private int SchedulerTransfer() => schedulerTransfers++ < MaxSchedulerTransfers ? 1 : 0;
}
