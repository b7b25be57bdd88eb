using System.Diagnostics;
using System.Runtime.InteropServices;
using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Storage;

namespace Ppm.Tool;

/// <summary>
/// A file's memory as the next machine would find it: the snapshot after a reboot, and with the heap's armed log
/// applied. It takes no lock and maps nothing, so neither the job nor the tool can harm the other.
/// </summary>
internal sealed class FileView : PersistentMemory, IDisposable
{
    private const int LeastAttempts = 3;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Dictionary<long, long> armedLog = [];
    private Image image;
    private uint readChecksum;

    private FileView(Disk disk, FileHeader header)
        : base(header.Id, FileHeader.Geometry) => (Disk, Header) = (disk, header);

    public Disk Disk { get; }

    public FileHeader Header { get; private set; }

    public bool ShowsSnapshot { get; private set; }

    /// <summary>Whether a process may be writing, so that what is read need not fit together.</summary>
    public bool IsInUse => Disk.Locks.IsHeldByOthers(LockByte.Writing) || Disk.Locks.IsHeldByOthers(LockByte.Header);

    public static FileView Open(string path)
    {
        // Opening a pipe would wait for a writer.
        if (File.Exists(path)
            && (File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo
                ?? new(path)) is { Exists: true, Length: 0 })
        {
            throw new PpmException(
                $"The file {PrintableText.Quote(path)} is empty or not a regular file. Check the path.");
        }

        Disk disk = new(path, FileAccess.Read);
        try
        {
            FileView view = new(disk, FileHeader.Read(disk, isLocked: false));
            view.Verify();
            return view;
        }
        catch
        {
            disk.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Reads again until the parts fit together. Null if a running job changes them too fast for that.
    /// </summary>
    public T? ReadSteadily<T>(Func<T> read) where T : class
    {
        List<uint> failures = [];
        for (long start = Stopwatch.GetTimestamp(); ; Thread.Yield())
        {
            bool wasInUse = IsInUse;
            try
            {
                Refresh();
                return read();
            }
            catch (PpmException) when (wasInUse || IsInUse)
            {
                failures.Add(readChecksum);
                if (Stopwatch.GetElapsedTime(start) < Patience || failures.Count < LeastAttempts)
                {
                    continue;
                }

                // If every attempt has read the same bytes, the job is not to blame.
                if (failures.TrueForAll(readChecksum.Equals))
                {
                    throw;
                }

                return null;
            }
        }
    }

    public void Dispose() => Disk.Dispose();

    public override void Clear(long address, long bytes) => throw ReadOnly();

    public override void Grow(long end) => throw ReadOnly();

    public override bool IsProcessorDead(int processor) => !Disk.Locks.IsHeldByOthers(LockByte.Processor(processor));

    public override bool IsHolderDead(long holder) => throw ReadOnly();

    public override void AwaitHolder(long holder) => throw ReadOnly();

    public override ref byte Locate(Handle handle, long index, long count, int elementBytes, AccessKind kind) =>
        throw ReadOnly();

    public override bool CompareAndSwap(Handle cell, int bytes, ulong expected, ulong desired, bool isResultRead) =>
        throw ReadOnly();

    protected override long ReadIndirect(long address) =>
        armedLog.TryGetValue(address, out long value) ? value : BitConverter.ToInt64(Copy(address, sizeof(long)));

    protected override void WriteIndirect(long address, long value) => throw ReadOnly();

    protected override void CamIndirect(long address, long expected, long desired) => throw ReadOnly();

    protected override ref byte LocateIndirect(long address, int bytes, bool write) =>
        ref MemoryMarshal.GetArrayDataReference(write ? throw ReadOnly() : Copy(address, bytes));

    private static NotSupportedException ReadOnly() => new("The tool only reads the runtime's own structures.");

    private void Verify()
    {
        while (true)
        {
            try
            {
                ShowsSnapshot = FileLifecycle.Verify(Disk, Header);
                return;
            }
            catch (PpmException) when (FileHeader.Read(Disk, isLocked: false) is var now && now != Header)
            {
                Header = now;
            }
        }
    }

    private void Refresh()
    {
        Header = FileHeader.Read(Disk, isLocked: false);
        ShowsSnapshot &= Header.BootId != Disk.BootId;
        image = ShowsSnapshot ? Header.Snapshot : Image.OfMemory(Header.Capacity - FileHeader.Bytes);
        armedLog.Clear();
        readChecksum = 0;
        long count = Read(Roots.HeapLogCount);
        byte[] log = (ulong)count <= Roots.HeapLogEntries
            ? Copy(Roots.HeapLog, (int)count * 16)
            : throw PpmException.Damaged("the heap's log is too long");
        for (int entry = 0; entry < log.Length; entry += 16)
        {
            armedLog[BitConverter.ToInt64(log, entry)] = BitConverter.ToInt64(log, entry + 8);
        }
    }

    private byte[] Copy(long address, int bytes)
    {
        // A file that holds nothing yet has no roots either, and they count as zeros.
        if (address < Roots.Start || bytes < 0 || address > Math.Max(Roots.End, Roots.Start + image.Length) - bytes)
        {
            throw PpmException.Damaged($"{bytes} bytes at {address} lie outside the memory");
        }

        byte[] copy = new byte[bytes];
        for (int done = 0; done < bytes && image.Length > 0;)
        {
            var (offset, run) = image.Find(address - Roots.Start + done);
            int read = Disk.Read(offset, copy.AsSpan(done, (int)Math.Clamp(run, 0, bytes - done)));
            done += read > 0 ? read : throw FileHeader.Truncated(Disk, offset);
        }

        readChecksum = Crc.Of(copy, readChecksum);
        return copy;
    }
}
