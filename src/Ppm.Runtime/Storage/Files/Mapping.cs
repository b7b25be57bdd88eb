using Microsoft.Win32.SafeHandles;

namespace Ppm.Storage;

/// <summary>A shared mapping of a file. It reaches far past the file's end, so that it never has to move.</summary>
internal sealed class Mapping
{
    private const int ReadAndWrite = 3;
    private const int Shared = 0x01;
    private const int FixedAnonymous = 0x02 | 0x10 | 0x20 | 0x4000;
    private const int Synchronous = 4;
    private const int HugePages = 14;
    private const int PopulateForReading = 22;
    private const long HugePageBytes = 2 << 20;
    private const int MaxRetired = 64;

    private static readonly Queue<(nint Start, long Bytes)> Retired = new();

    private Mapping(nint start, long bytes) => (Start, Bytes) = (start, bytes);

    public nint Start { get; }

    public long Bytes { get; }

    /// <summary>Maps as much as the address space allows, between two bounds. Null if that is too little.</summary>
    public static Mapping? TryCreate(SafeFileHandle file, long leastBytes, long mostBytes)
    {
        for (long bytes = mostBytes; ; bytes = Math.Max(leastBytes, bytes / 2))
        {
            nint start = Libc.Map(0, bytes, ReadAndWrite, Shared, (int)file.DangerousGetHandle(), 0);
            if (start != -1)
            {
                // Faults are then 512 times fewer, where the file system agrees. A small file is better off without.
                _ = Libc.Advise(start + (nint)HugePageBytes, Math.Max(0, bytes - HugePageBytes), HugePages);
                return new(start, bytes);
            }

            if (bytes <= leastBytes)
            {
                return null;
            }
        }
    }

    /// <summary>Bytes that the caller knows to lie within the file.</summary>
    public unsafe Span<byte> View(long offset, int bytes) => offset >= 0 && offset <= Bytes - bytes
        ? new((byte*)Start + offset, bytes)
        : throw new PpmException("The file has outgrown this machine's mapping of it. Open it with a larger MaxBytes.");

    /// <summary>Brings a range into the system's cache, if the system can. It changes no byte.</summary>
    public void Load(long offset, int bytes)
    {
        long first = offset & -(long)Environment.SystemPageSize;
        _ = Libc.Advise(Start + (nint)first, Math.Max(0, Math.Min(offset + bytes, Bytes) - first), PopulateForReading);
    }

    /// <summary>Waits until a range is on the disk, however it was written. Returns the error, or 0.</summary>
    public int Flush(long offset, long bytes)
    {
        long first = offset & -(long)Environment.SystemPageSize;
        return Libc.ErrorOf(Libc.SyncMapped(Start + (nint)first, offset + bytes - first, Synchronous));
    }

    /// <summary>
    /// Lets go of the file. Blank pages stand in for a while, so that a span kept too long crashes nothing.
    /// </summary>
    public void Retire(long usedBytes)
    {
        long kept = Math.Min(Bytes, (usedBytes + HugePageBytes) & -HugePageBytes);
        _ = Libc.Map(Start, kept, ReadAndWrite, FixedAnonymous, -1, 0);
        _ = Libc.Unmap(Start + (nint)kept, Bytes - kept);
        lock (Retired)
        {
            Retired.Enqueue((Start, kept));
            if (Retired.Count > MaxRetired)
            {
                var oldest = Retired.Dequeue();
                _ = Libc.Unmap(oldest.Start, oldest.Bytes);
            }
        }
    }
}
