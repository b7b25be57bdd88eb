using System.Diagnostics;

namespace Ppm.Storage;

/// <summary>
/// A copy of the memory on its way to becoming the fallback. The header's lock is held throughout, but nobody has to
/// keep still once the copy is made.
/// </summary>
internal sealed class Snapshot
{
    // The rest after a snapshot, in units of its pause and of its flush.
    public const int RestPerPause = 40;
    private const int RestPerFlush = 2;

    private const long FlushBytes = 32 << 20;

    private readonly FileLayout layout;
    private readonly Image image;
    private readonly long results;
    private readonly long takenAt = FileHeader.Now;

    private Snapshot(FileLayout layout, Image image) =>
        (this.layout, this.image, results) = (layout, image, layout.Word(FileRoots.Results));

    /// <summary>
    /// Whether the memory itself is the fallback meanwhile, so that nobody may write until the commit.
    /// </summary>
    public bool IsInPlace => layout.Header.Fallback == Fallback.Memory;

    /// <summary>
    /// Copies the memory, to which nobody is writing, into a slot. Null if the last snapshot equals it.
    /// </summary>
    public static Snapshot? Copy(FileLayout layout)
    {
        var (disk, header, memory) = (layout.Disk, layout.Header, layout.UsedMemory);
        if (header.Fallback == Fallback.Snapshot && memory.HasSameBytesAs(header.Snapshot, disk))
        {
            return null;
        }

        layout.FlushHeader();
        long start = header.Capacity;
        if (header.Snapshot.Length > 0 && header.Snapshot.Start == start)
        {
            if (layout.TryReserveSecondSlot(header, memory.Length))
            {
                start = 2 * header.Capacity;
            }
            else
            {
                FallBackToMemory(layout);
            }
        }

        var image = Image.At(start, memory.Length);
        memory.CopyTo(image, disk);
        return new(layout, image);
    }

    /// <summary>Flushes the memory, to which nobody is writing, and gives up the snapshot.</summary>
    public static void FallBackToMemory(FileLayout layout)
    {
        layout.Disk.Flush(0, layout.UsedMemory.End);
        layout.Publish(layout.Header with { Fallback = Fallback.Memory, Snapshot = default });
    }

    /// <summary>Flushes the copy, and then the header that leads to it.</summary>
    /// <param name="pause">What the copy has cost the run.</param>
    /// <param name="mayYield">
    /// Whether to give up if another thread needs the lock, to grow or for a newer snapshot.
    /// </param>
    public void Commit(TimeSpan pause, bool mayYield)
    {
        long start = Stopwatch.GetTimestamp();
        for (long offset = image.Start; offset < image.End; offset += FlushBytes)
        {
            if (mayYield && offset > image.Start && layout.IsWanted)
            {
                return;
            }

            layout.Disk.Flush(offset, Math.Min(FlushBytes, image.End - offset));
        }

        uint checksum = image.Checksum(layout.Disk);
        var flush = Stopwatch.GetElapsedTime(start);
        pause += IsInPlace ? flush : TimeSpan.Zero;
        layout.Publish(layout.Header with
        {
            Fallback = Fallback.Snapshot,
            Snapshot = image,
            SnapshotChecksum = checksum,
            Results = results,
            TakenAt = takenAt,
            RestMilliseconds = (long)Math.Max(
                RestPerPause * pause.TotalMilliseconds, RestPerFlush * flush.TotalMilliseconds),
        });
        Counters.Snapshots.Add(1);
    }
}
