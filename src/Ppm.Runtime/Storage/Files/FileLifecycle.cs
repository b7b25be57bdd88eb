using System.Diagnostics;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// Takes a file from opening, through its first write, to closing. A kill at any point leaves it sound.
/// </summary>
internal static class FileLifecycle
{
    /// <summary>Checks a file. Writes to it only to create it, or to restore its snapshot after a reboot.</summary>
    public static FileHeader Open(FileLayout layout)
    {
        var disk = layout.Disk;
        using var turn = layout.Enter(create: () => Create(layout));
        bool isCacheLost = Verify(disk, layout.Header);
        if (disk.NeedsRoomToRead)
        {
            layout.FillHoles();
        }

        if (layout.Header.Capacity < FileLayout.LeastCapacity)
        {
            layout.Grow(FileLayout.LeastCapacity);
        }

        if (isCacheLost)
        {
            Restore(layout);
        }

        return layout.Header;
    }

    /// <summary>Checks a file against its header. True if only its snapshot is valid.</summary>
    public static bool Verify(Disk disk, FileHeader header)
    {
        bool isCacheLost = header.BootId != disk.BootId && header.Fallback != Fallback.Memory;
        if (isCacheLost && header.Fallback == Fallback.None)
        {
            throw new PpmException(
                $"The file {disk.Name} was written under Durability.Process and not closed before the system restarted, "
                + "or it comes from another system, so any part of it may be lost. Delete it to start again. "
                + "Durability.Power survives this.");
        }

        // After a power cut the header may be ahead of the file's length.
        long leastBytes = isCacheLost ? header.Snapshot.End : header.FileBytes;
        if (disk.Length < leastBytes)
        {
            throw FileHeader.Truncated(disk, leastBytes);
        }

        bool isIntact = isCacheLost
            ? header.Snapshot.Checksum(disk) == header.SnapshotChecksum
            : Image.OfMemory(header.SealedBytes).Checksum(disk) == header.SealChecksum;
        return isIntact
            ? isCacheLost
            : throw FileHeader.Damaged(
                disk, $"its {(isCacheLost ? "snapshot" : "memory")} does not match its checksum");
    }

    /// <summary>Makes sure that a power cut cannot leave a memory that is half written and yet trusted.</summary>
    public static void BeginWriting(FileLayout layout)
    {
        var disk = layout.Disk;
        using var turn = layout.Enter();
        if (!layout.KeepsSnapshots && layout.Header.Fallback != Fallback.None)
        {
            layout.Publish(layout.Header with
            {
                Fallback =
                Fallback.None,
                Snapshot = default,
                BootId = disk.BootId,
                FileBytes = layout.Header.Capacity
            });
            disk.SetLength(layout.Header.Capacity);
        }

        layout.Reserve();
        layout.Publish(layout.Header with { BootId = disk.BootId, SealedBytes = 0, SealChecksum = 0 });
        if (layout.Header.Fallback == Fallback.Memory)
        {
            TakeSnapshot(layout);
        }

        disk.FlushName();
        disk.Locks.Share(LockByte.Writing);
        if (layout.WantsSnapshots)
        {
            disk.Locks.Share(LockByte.WantsSnapshots);
        }
    }

    /// <summary>Leaves a file that survives a reboot as it is, unless another process is still to do that.</summary>
    public static void Close(FileLayout layout, bool hasReserved)
    {
        var disk = layout.Disk;
        using var turn = layout.Enter();
        disk.Locks.Release(LockByte.Writing);
        disk.Locks.Release(LockByte.WantsSnapshots);
        if (layout.Header.SealedBytes != 0 || disk.Locks.IsHeldByOthers(LockByte.Writing))
        {
            return;
        }

        if (disk.Length < layout.Header.FileBytes)
        {
            throw FileHeader.Truncated(disk, layout.Header.FileBytes);
        }

        if (layout.Header.Fallback == Fallback.Snapshot || (hasReserved && layout.WantsSnapshots))
        {
            TakeSnapshot(layout);
        }
        else
        {
            Snapshot.FallBackToMemory(layout);
        }

        var memory = layout.UsedMemory;
        layout.Publish(layout.Header with { SealedBytes = memory.Length, SealChecksum = memory.Checksum(disk) });
    }

    private static void Create(FileLayout layout)
    {
        layout.RequireRoom(FileLayout.LeastCapacity);

        // Simulators count their ids up from 1.
        var header = default(FileHeader) with
        {
            Id = Random.Shared.Next(Handle.MaxMachineId / 4, Handle.MaxMachineId),
            Fallback = layout.WantsSnapshots ? Fallback.Snapshot : Fallback.None,
            BootId = layout.Disk.BootId,
            Capacity = FileHeader.Bytes,
            FileBytes = FileHeader.Bytes,
            TakenAt = FileHeader.Now,
        };
        layout.Publish(header);
    }

    // The snapshot stays the fallback, and the boot id changes last, so an interrupted restore is simply repeated.
    private static void Restore(FileLayout layout)
    {
        layout.Reserve();
        var (disk, snapshot) = (layout.Disk, layout.Header.Snapshot);
        if (snapshot.Length == 0)
        {
            disk.Write(Roots.Start, new byte[Roots.End - Roots.Start]);
        }

        snapshot.CopyTo(Image.OfMemory(snapshot.Length), disk);
        layout.Write(layout.Header with { BootId = disk.BootId });
    }

    private static void TakeSnapshot(FileLayout layout)
    {
        long start = Stopwatch.GetTimestamp();
        Snapshot.Copy(layout)?.Commit(Stopwatch.GetElapsedTime(start), mayYield: false);
    }
}
