using System.Runtime.InteropServices;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>What a file falls back to when the system's cache of it is lost.</summary>
internal enum Fallback
{
    /// <summary>Nothing: the file is refused.</summary>
    None,

    /// <summary>The memory itself, which is flushed. Nobody may write to it until this has changed.</summary>
    Memory,

    Snapshot,
}

/// <summary>
/// A file's first page. All that ever changes lies in its first sector, which a disk writes whole or not at all.
/// </summary>
/// <param name="Id">The id that the memory's handles carry.</param>
/// <param name="Fallback">What is valid in another boot.</param>
/// <param name="BootId">The boot in which the memory is valid, flushed or not.</param>
/// <param name="Capacity">The end of the memory. Its addresses are offsets in the file.</param>
/// <param name="FileBytes">The least length of the file.</param>
/// <param name="Snapshot">Where the snapshot lies, if that is the fallback.</param>
/// <param name="SnapshotChecksum">Of the snapshot.</param>
/// <param name="SealChecksum">Of the sealed bytes.</param>
/// <param name="SealedBytes">
/// The size of the memory in use when its last writer closed it; 0 once another has come.
/// </param>
/// <param name="Results">How many results had been remembered when the snapshot was taken.</param>
/// <param name="TakenAt">When that was, in milliseconds since 1970.</param>
/// <param name="RestMilliseconds">The time after it that pays for its cost.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FileHeader(
    int Id,
    Fallback Fallback,
    Guid BootId,
    long Capacity,
    long FileBytes,
    Image Snapshot,
    uint SnapshotChecksum,
    uint SealChecksum,
    long SealedBytes,
    long Results,
    long TakenAt,
    long RestMilliseconds)
{
    public const int Format = 1;
    public const int Bytes = (int)Roots.Start;
    public const int FormatOffset = 8;
    public const int FallbackOffset = FieldsOffset + 4;

    private const int ChecksumOffset = 12;
    private const int FieldsOffset = 16;

    public static Geometry Geometry { get; } = new(
        BlockBytes: 4096,
        EphemeralBytes: 2 << 20,
        Alignment: 64,
        DequeSlots: 1024,
        FirstChunkBytes: 16 << 10,
        ChunkBytes: 64 << 10,
        MaxStackBytes: 256 << 20);

    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    private static ReadOnlySpan<byte> Magic => [0x89, (byte)'P', (byte)'P', (byte)'M', 0x0D, 0x0A, 0x1A, 0x0A];

    private bool IsPossible =>
        Id is > 0 and <= Handle.MaxMachineId
        && Fallback is >= Fallback.None and <= Fallback.Snapshot
        && Capacity >= Bytes && Capacity % Bytes == 0 && Capacity <= FileBytes && FileBytes <= Disk.MaxFileBytes
        && SealedBytes >= 0 && SealedBytes <= Capacity - Bytes
        && Snapshot.Length >= 0 && Snapshot.Length <= Capacity - Bytes
        && (Snapshot.Length == 0 || (Snapshot.Start >= Capacity && Snapshot.Start <= FileBytes - Snapshot.Length));

    /// <param name="disk">The file.</param>
    /// <param name="isLocked">Whether the caller holds the header's lock. If not, a read may overlap a write.</param>
    public static FileHeader Read(Disk disk, bool isLocked)
    {
        Span<byte> page = stackalloc byte[Bytes];
        int length = disk.Read(0, page);
        for (int retry = 0; !isLocked && !IsIntact(page) && page.StartsWith(Magic) && retry < 100; retry++)
        {
            Thread.Sleep(1);
            length = disk.Read(0, page);
        }

        if (length == 0 || !Magic.StartsWith(page[..Math.Min(length, Magic.Length)]))
        {
            throw new PpmException(
                $"The file {disk.Name} is not a Ppm file, or its first bytes are damaged. Check the path, or choose a new one.");
        }

        if (length < Bytes)
        {
            throw Truncated(disk, Bytes);
        }

        int format = MemoryMarshal.Read<int>(page[FormatOffset..]);
        if (format > Format)
        {
            throw new PpmException(
                $"The file {disk.Name} has format {format}, and this version of Ppm reads format {Format}: it is newer"
                + $"{(IsIntact(page) ? "" : ", or damaged")}. Open it with the version of Ppm that wrote it.");
        }

        var header = MemoryMarshal.Read<FileHeader>(page[FieldsOffset..]);
        return !IsIntact(page) ? throw Damaged(disk, "its header does not match its checksum")
            : format != Format || !header.IsPossible ? throw Damaged(disk, "its header holds impossible values")
            : header;
    }

    public static PpmException Damaged(Disk disk, string what) =>
        new($"The file {disk.Name} is damaged: {what}. Restore it from a copy, or delete it to start again.");

    public static PpmException Truncated(Disk disk, long expected) =>
        Damaged(disk, $"it is truncated to {disk.Length} of {expected} bytes");

    public void Write(Disk disk, int format = Format)
    {
        Span<byte> page = stackalloc byte[Bytes];
        Magic.CopyTo(page);
        MemoryMarshal.Write(page[FormatOffset..], in format);
        MemoryMarshal.Write(page[FieldsOffset..], in this);
        MemoryMarshal.Write(page[ChecksumOffset..], ChecksumOf(page));
        disk.Write(0, page);
    }

    private static bool IsIntact(ReadOnlySpan<byte> page) =>
        MemoryMarshal.Read<uint>(page[ChecksumOffset..]) == ChecksumOf(page);

    private static uint ChecksumOf(ReadOnlySpan<byte> page) =>
        Crc.Of(page[FieldsOffset..], Crc.Of(page[..ChecksumOffset]));
}
