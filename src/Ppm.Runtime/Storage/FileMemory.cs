using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// A file's memory, shared by the machines of one process. The direct window stays closed until the first write, so
/// that merely reading a file changes nothing in it, and then follows the file's growth.
/// </summary>
internal sealed class FileMemory : PersistentMemory
{
    private const int HolderBits = 16;
    private const int ClearBytes = 2 << 20;

    // Zeroing a fresh array also pays for its page faults. Only a huge one is likely to stay mostly untouched.
    private const long LeastSparseBytes = 256 << 20;

    private readonly Disk disk;
    private readonly long session;
    private readonly Lock windowGate = new();
    private long capacity;
    private volatile bool isWriting;
    private volatile bool isPrepared;
    private bool isClosed;

    private FileMemory(FileLayout layout, FileHeader header) : base(header.Id, FileHeader.Geometry)
    {
        (Layout, disk, capacity) = (layout, layout.Disk, header.Capacity);
        disk.Expose(capacity);
        do
        {
            session = Random.Shared.NextInt64(1, LockByte.MaxSession);
        }
        while (!disk.Locks.TryTake(LockByte.Session(session)));
    }

    public FileLayout Layout { get; }

    /// <summary>Whether a refusal has promised to leave the file as it is.</summary>
    public bool HasRefused { get; set; }

    /// <summary>True until a host of this process has changed the heap. Till then, no scratch is its own.</summary>
    public bool MayHaveOrphanedScratch { get; set; } = true;

    public static FileMemory Open(Disk disk, MachineOptions options)
    {
        try
        {
            disk.Map(options.MaxBytes);
            FileLayout layout =
                new(disk) { MaxBytes = options.MaxBytes, WantsSnapshots = options.Durability == Durability.Power };
            return new(layout, FileLifecycle.Open(layout));
        }
        catch
        {
            disk.Dispose();
            throw;
        }
    }

    /// <summary>Whether another opening is of this very file, under whatever name, and not of a copy.</summary>
    public bool IsFileOf(Disk other) => other.Locks.IsHeldByOthers(LockByte.Session(session));

    /// <summary>Takes on the options of a machine of this process.</summary>
    public void Share(MachineOptions options)
    {
        lock (windowGate)
        {
            Layout.MaxBytes = Math.Max(Layout.MaxBytes, options.MaxBytes);
            if (options.Durability == Durability.Power && !Layout.WantsSnapshots)
            {
                Layout.WantsSnapshots = true;
                isPrepared = false;
            }
        }
    }

    /// <summary>The heap, for whoever holds the host's lock.</summary>
    public Heap HostHeap() => new(this, session << HolderBits);

    /// <summary>The heap, for whoever owns a processor's record.</summary>
    public Heap HeapOf(int processor) => new(this, (session << HolderBits) + processor + 1);

    /// <summary>
    /// Precedes the first write, and again follows every wait for a snapshot: its taker may have been killed while the
    /// memory itself was the fallback.
    /// </summary>
    public void PrepareToWrite()
    {
        if (IsPrepared())
        {
            return;
        }

        lock (windowGate)
        {
            ObjectDisposedException.ThrowIf(isClosed, typeof(Machine));
            if (!IsPrepared())
            {
                FileLifecycle.BeginWriting(Layout);
                (isWriting, isPrepared) = (true, true);
                NoticeGrowth();
            }
        }

        bool IsPrepared() =>
            isPrepared && (Fallback)disk.Mapping.View(FileHeader.FallbackOffset, 1)[0] != Fallback.Memory;
    }

    /// <param name="mayWrite">False for a memory that was never used.</param>
    public void Close(bool mayWrite)
    {
        lock (windowGate)
        {
            isClosed = true;
            SetDirectWindow(0, 0);
        }

        using (disk)
        {
            if (mayWrite && (isWriting || !HasRefused))
            {
                FileLifecycle.Close(Layout, isPrepared);
            }
        }
    }

    public override void Clear(long address, long bytes)
    {
        Reach(address, bytes, write: true);
        List<(long Start, int Bytes)> pieces = [];
        Holes holes = new(disk);
        for (long start = address, end = address + bytes; start < end; start += ClearBytes)
        {
            int length = (int)Math.Min(ClearBytes, end - start);
            if (bytes < LeastSparseBytes)
            {
                WriteBytes(start, length).Clear();
            }
            else if (!holes.Cover(start, length))
            {
                pieces.Add((start, length));
            }
        }

        foreach (var piece in pieces)
        {
            WriteBytes(piece.Start, piece.Bytes).Clear();
        }
    }

    public override void Grow(long end)
    {
        if (end > Volatile.Read(ref capacity))
        {
            using (Layout.Enter())
            {
                Layout.Grow(end);
            }

            NoticeGrowth();
        }
    }

    /// <summary>
    /// Never: a dead processor's record passes whole to the one who takes its lock, which is a restart.
    /// </summary>
    public override bool IsProcessorDead(int processor) => false;

    public override bool IsHolderDead(long holder) =>
        holder >> HolderBits != session && !disk.Locks.IsHeldByOthers(LockByte.Session(holder >> HolderBits));

    public override void AwaitHolder(long holder)
    {
        // A transaction takes well under a microsecond, unless it grows the file or its process is paused.
        for (var spinner = default(SpinWait); spinner.Count < 50 && Read(Roots.HeapLock) == holder;)
        {
            spinner.SpinOnce(sleep1Threshold: 40);
        }
    }

    public override ref byte Locate(
        Handle handle, long index, long count, int elementBytes, AccessKind kind) => ref Reach(
        handle.Address + (index * elementBytes),
        count * elementBytes,
        write: kind is not (AccessKind.Read or AccessKind.ReadSpan or AccessKind.ReadRacy));

    public override bool CompareAndSwap(Handle cell, int bytes, ulong expected, ulong desired, bool isResultRead) =>
        Elements.CompareAndSwap(ref Reach(cell.Address, bytes, write: true), bytes, expected, desired);

    protected override long ReadIndirect(long address) => Volatile.Read(ref Word(address, write: false));

    protected override void WriteIndirect(long address, long value) =>
        Volatile.Write(ref Word(address, write: true), value);

    protected override void CamIndirect(long address, long expected, long desired) =>
        Interlocked.CompareExchange(ref Word(address, write: true), desired, expected);

    protected override ref byte LocateIndirect(long address, int bytes, bool write) => ref Reach(address, bytes, write);

    private ref long Word(long address, bool write) =>
        ref Unsafe.As<byte, long>(ref Reach(address, sizeof(long), write));

    private ref byte Reach(long address, long bytes, bool write)
    {
        if (!Contains(address, bytes))
        {
            NoticeGrowth();
            if (!Contains(address, bytes))
            {
                throw PpmException.Damaged($"{bytes} bytes at {address} lie outside the file {disk.Name}");
            }
        }

        if (write && !isWriting)
        {
            PrepareToWrite();
        }

        return ref MemoryMarshal.GetReference(disk.Mapping.View(address, 0));
    }

    private bool Contains(long address, long bytes) =>
        (address | bytes) >= 0 && bytes <= Volatile.Read(ref capacity) - address;

    private void NoticeGrowth()
    {
        lock (windowGate)
        {
            ObjectDisposedException.ThrowIf(isClosed, typeof(Machine));
            long grown = FileHeader.Read(disk, isLocked: false).Capacity;
            if (disk.Length < grown)
            {
                throw FileHeader.Truncated(disk, grown);
            }

            disk.Mapping.View(grown, 0);
            disk.Expose(grown);
            Volatile.Write(ref capacity, grown);
            SetDirectWindow(disk.Mapping.Start, isWriting ? grown : 0);
        }
    }
}
