using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// Divides a file into the memory and, after it, two slots of the same size for snapshots. Only the first slot's
/// blocks are reserved, and the second is left out if MaxBytes has no room for it. Changes need <see cref="Enter"/>.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never used holds nothing.")]
internal sealed class FileLayout(Disk disk)
{
    public const long LeastCapacity = 16 << 10;

    private const long SmallStep = 256 << 10;
    private const long LargeStep = 2 << 20;

    // A snapshot is begun on one thread and committed on another.
    private readonly SemaphoreSlim turn = new(1);
    private int waiting;

    public Disk Disk => disk;

    public long MaxBytes { get; set; }

    /// <summary>Whether a machine of this process asks for <see cref="Durability.Power"/>.</summary>
    public bool WantsSnapshots { get; set; }

    /// <summary>Whether this process or another that writes does. The file then always has room for one.</summary>
    public bool KeepsSnapshots => WantsSnapshots || disk.Locks.IsHeldByOthers(LockByte.WantsSnapshots);

    /// <summary>Valid while the lock is held.</summary>
    public FileHeader Header { get; private set; }

    public bool IsBusy => turn.CurrentCount == 0 || disk.Locks.IsHeldByOthers(LockByte.Header);

    /// <summary>Whether a thread of this process waits for the lock.</summary>
    public bool IsWanted => Volatile.Read(ref waiting) > 0;

    /// <summary>The part of the memory that the heap reaches.</summary>
    public Image UsedMemory
    {
        get
        {
            long capacity = Header.Capacity;
            long used = Word(Roots.HeapUsed);
            long end = Word(Roots.HeapLogCount) != 0 || (ulong)used > (ulong)capacity
                ? capacity
                : RoundUp(FileHeader.Geometry.Align(Roots.End + Block.HeaderBytes) + used, FileHeader.Bytes);
            return Image.OfMemory(Math.Min(end, capacity) - FileHeader.Bytes);
        }
    }

    private bool HasSlots => KeepsSnapshots || Header.Fallback == Fallback.Snapshot;

    private long LengthLimit => Math.Min(Math.Min(MaxBytes, Disk.LengthLimit), disk.Mapping.Bytes) & -FileHeader.Bytes;

    private long CapacityLimit => (HasSlots ? LengthLimit / 2 : LengthLimit) & -FileHeader.Bytes;

    /// <summary>Takes the lock of the header and the snapshots, and reads the header.</summary>
    /// <param name="create">Writes the first header, if the file is empty.</param>
    public Turn Enter(Action? create = null)
    {
        Interlocked.Increment(ref waiting);
        turn.Wait();
        Interlocked.Decrement(ref waiting);
        try
        {
            disk.Locks.Take(LockByte.Header);
            if (create is not null && disk.Length == 0)
            {
                create();
            }

            Header = FileHeader.Read(disk, isLocked: true);
            return new(this);
        }
        catch
        {
            Exit();
            throw;
        }
    }

    public long Word(long address) => MemoryMarshal.Read<long>(disk.Mapping.View(address, sizeof(long)));

    public void Write(FileHeader header)
    {
        header.Write(disk);
        Header = header;
    }

    public void Publish(FileHeader header)
    {
        Write(header);
        FlushHeader();
    }

    /// <summary>
    /// Must precede a write to anything that the previous header relied on: whoever wrote this one may have been
    /// killed before flushing it.
    /// </summary>
    public void FlushHeader() => disk.Flush(0, FileHeader.Bytes);

    /// <summary>
    /// Makes the memory reach <paramref name="end"/>, and a quarter more than before if there is room.
    /// </summary>
    public void Grow(long end)
    {
        if (end <= Header.Capacity)
        {
            return;
        }

        long needed = RequireRoom(RoundUp(end, FileHeader.Bytes));
        long ample = Math.Max(needed, Header.Capacity + (Header.Capacity / 4));
        ample = Math.Min(CapacityLimit, RoundUp(ample, ample < 4 * LargeStep ? SmallStep : LargeStep));
        if (!TryResize(ample) && !TryResize(needed))
        {
            throw DiskFull(needed);
        }
    }

    /// <summary>
    /// Reserves the blocks that a sparse copy or a power cut has lost, and a first slot if one is wanted.
    /// </summary>
    public void Reserve()
    {
        if (HasSlots && Header.FileBytes < 2 * Header.Capacity)
        {
            RequireRoom(Header.Capacity);
        }

        if (!TryResize(Header.Capacity))
        {
            throw DiskFull(Header.Capacity);
        }
    }

    /// <summary>Gives blocks to all of a sparse copy that may be read. It changes no byte.</summary>
    public void FillHoles()
    {
        var snapshot = Header.Snapshot;
        if (!disk.TryReserve(0, Header.Capacity)
            || (snapshot.Length > 0 && !disk.TryReserve(snapshot.Start, snapshot.Length)))
        {
            throw DiskFull(Header.Capacity);
        }
    }

    /// <summary>Whether the second slot can hold an image.</summary>
    public bool TryReserveSecondSlot(FileHeader header, long bytes) =>
        (2 * header.Capacity) + bytes <= Math.Min(header.FileBytes, disk.Mapping.Bytes)
            && disk.TryReserve(2 * header.Capacity, bytes);

    public long RequireRoom(long capacity) => capacity <= CapacityLimit ? capacity : throw new PpmException(
        $"The file {disk.Name} is full: it needs {(HasSlots ? 2 * capacity : capacity)} bytes"
        + (HasSlots ? ", half of them for the snapshot of Durability.Power, " : " ")
        + (LengthLimit < (MaxBytes & -FileHeader.Bytes)
            ? $"and the system allows it {LengthLimit}, less than MaxBytes. Raise the limits of this process"
            : $"and MaxBytes is {MaxBytes}. Open it with a larger MaxBytes")
        + ", and an unfinished run resumes; or free arrays. If recursion has run away, fix it and call Abandon().");

    private static long RoundUp(long value, long step) => (value + step - 1) & -step;

    private bool TryResize(long capacity)
    {
        long reserved = HasSlots ? 2 * capacity : capacity;
        long length = Math.Max(reserved, Math.Min(HasSlots ? 3 * capacity : 0, LengthLimit));
        var resized = Header with { Capacity = capacity, FileBytes = Math.Max(length, Header.FileBytes) };
        if (!disk.TryReserve(0, reserved))
        {
            return false;
        }

        if (disk.Length < resized.FileBytes)
        {
            disk.SetLength(resized.FileBytes);
        }

        if (capacity != Header.Capacity && Header.Snapshot.Length > 0)
        {
            Publish(resized with { Snapshot = MoveSnapshot(resized) });
        }
        else if (resized != Header)
        {
            // No restore would mend a flushed memory whose header has reached the disk before the file's length.
            if (Header.Fallback == Fallback.Memory)
            {
                FlushHeader();
            }

            Write(resized);
        }

        return true;
    }

    private Image MoveSnapshot(FileHeader resized)
    {
        var snapshot = Header.Snapshot;
        bool isSecondNearer = 2 * snapshot.Start > 3 * resized.Capacity
            && TryReserveSecondSlot(resized, snapshot.Length);
        var moved = snapshot with { Start = isSecondNearer ? 2 * resized.Capacity : resized.Capacity };
        FlushHeader();
        snapshot.CopyTo(moved, disk);
        disk.Flush(moved.Start, moved.Length);
        return moved;
    }

    private PpmException DiskFull(long capacity) => new(
        $"The disk is full: the file {disk.Name} needs {(HasSlots ? 2 * capacity : capacity)} bytes. "
        + "Free some space or move the file, and an unfinished run resumes.");

    private void Exit()
    {
        try
        {
            disk.Locks.Release(LockByte.Header);
        }
        finally
        {
            turn.Release();
        }
    }

    public readonly struct Turn(FileLayout layout) : IDisposable
    {
        public void Dispose() => layout.Exit();
    }
}
