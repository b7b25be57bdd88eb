using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>Decides when a machine takes a snapshot, and keeps every process still while the memory is copied.</summary>
internal sealed class SnapshotSchedule(Host host, MachineOptions options)
{
    // What a copy is taken to cost until one has been measured.
    private const long BytesPerMillisecond = 2 << 20;

    private static readonly TimeSpan FirstPatience = TimeSpan.FromMilliseconds(50);

    private readonly FileLayout layout = host.Memory.Layout;
    private readonly FileLocks locks = host.Locks;

    // How long to wait for capsules to end. It doubles while they take longer, and the rest between attempts with it.
    private TimeSpan patience = FirstPatience;

    // A process that has just started gets on with its work first.
    private long notBefore = Environment.TickCount64 + (long)Math.Min(1000, options.SnapshotInterval.TotalMilliseconds);
    private ExceptionDispatchInfo? flushFailure;

    /// <summary>Takes a snapshot if it is time, and flushes it in the background.</summary>
    /// <param name="team">This machine's processors, if they are running.</param>
    public void TakeIfDue(Team? team)
    {
        Interlocked.Exchange(ref flushFailure, null)?.Throw();
        if (options.Durability != Durability.Power || !IsDue() || layout.IsBusy || !locks.TryTake(LockByte.Pause))
        {
            return;
        }

        long start = Stopwatch.GetTimestamp();
        try
        {
            bool isTaken = TryTake(team, () => Stopwatch.GetElapsedTime(start) < patience && team?.IsStopped != true, inBackground: true);
            patience = isTaken ? FirstPatience : 2 * patience;
        }
        finally
        {
            locks.Release(LockByte.Pause);
        }

        var pause = Stopwatch.GetElapsedTime(start);
        notBefore = Environment.TickCount64 + (long)(Snapshot.RestPerPause * pause.TotalMilliseconds);
        Counters.SnapshotPause.Record(pause.TotalSeconds);
    }

    /// <summary>Returns once every result that is remembered now would survive a power cut.</summary>
    public void SecureResults()
    {
        long results = host.Memory.Read(FileRoots.Results);
        while (options.Durability == Durability.Power && !AreSecure(results))
        {
            using var pause = locks.Take(LockByte.Pause);
            if (!AreSecure(results))
            {
                TryTake(team: null, () => true, inBackground: false);
            }
        }
    }

    private bool AreSecure(long results)
    {
        var header = FileHeader.Read(layout.Disk, isLocked: false);
        if (header.Fallback == Fallback.None || (header.Fallback == Fallback.Snapshot && header.Results < results))
        {
            return false;
        }

        layout.FlushHeader();
        return true;
    }

    private bool IsDue()
    {
        if (Environment.TickCount64 < notBefore)
        {
            return false;
        }

        var header = FileHeader.Read(layout.Disk, isLocked: false);
        long unmeasured = Snapshot.RestPerPause * (host.Memory.Read(Roots.HeapUsed) - header.Snapshot.Length) / BytesPerMillisecond;
        double rest = Math.Max(options.SnapshotInterval.TotalMilliseconds, header.RestMilliseconds + Math.Max(0, unmeasured));
        long age = FileHeader.Now - header.TakenAt;
        return age < 0 || age >= rest;
    }

    // The processors of a finished run write nothing that matters, so a paused process cannot hold up its result.
    private bool IsStill(Team? team) =>
        RunRecord.StateOf(host.Memory) != RunState.Running || (team?.IsStill != false && !locks.IsHeldByOthers(LockByte.Running));

    private bool TryTake(Team? team, Func<bool> mayWait, bool inBackground)
    {
        long start = Stopwatch.GetTimestamp();
        team?.Pause();
        for (var spinner = default(SpinWait); !IsStill(team); spinner.SpinOnce())
        {
            if (!mayWait())
            {
                return false;
            }
        }

        using var hostTurn = host.Enter();
        if (!IsStill(team))
        {
            return false;
        }

        host.Write();
        FileLayout.Turn? turn = layout.Enter();
        try
        {
            var snapshot = Snapshot.Copy(layout);
            var pause = Stopwatch.GetElapsedTime(start);
            if (inBackground && snapshot is { IsInPlace: false })
            {
                var handedOver = turn.Value;
                Crew.Start(() => CommitInBackground(snapshot, pause, handedOver));
                turn = null;
            }
            else
            {
                snapshot?.Commit(pause, mayYield: false);
            }

            return true;
        }
        finally
        {
            turn?.Dispose();
        }
    }

    private void CommitInBackground(Snapshot snapshot, TimeSpan pause, FileLayout.Turn turn)
    {
        using (turn)
        {
            try
            {
                snapshot.Commit(pause, mayYield: true);
            }
            catch (PpmException exception)
            {
                flushFailure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}
