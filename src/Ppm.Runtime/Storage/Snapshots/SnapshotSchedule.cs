using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>
/// Decides when a machine takes a snapshot, and keeps every process still while the memory is copied.
/// </summary>
internal sealed class SnapshotSchedule(Host host, MachineOptions options)
{
    // What a copy is taken to cost until one has been measured.
    private const long BytesPerMillisecond = 2 << 20;

    private static readonly TimeSpan FirstPatience = TimeSpan.FromMilliseconds(50);

    private readonly FileLayout layout = host.Memory.Layout;
    private readonly FileLocks locks = host.Locks;

    // How long to wait for capsules to end: twice the last wait. The rest between attempts grows with it.
    private TimeSpan patience = FirstPatience;

    // A process that has just started gets on with its work first.
    private long notBefore = Environment.TickCount64 + (long)Math.Min(1000, options.SnapshotInterval.TotalMilliseconds);
    private ExceptionDispatchInfo? flushFailure;

    /// <summary>Takes a snapshot if it is time, and flushes it in the background.</summary>
    /// <param name="team">This machine's processors, if they are running.</param>
    /// <param name="meanwhile">Is called now and then while their capsules are awaited.</param>
    public void TakeIfDue(Team? team, Action? meanwhile)
    {
        Interlocked.Exchange(ref flushFailure, null)?.Throw();
        if (options.Durability != Durability.Power || !IsDue() || layout.IsBusy || !locks.TryTake(LockByte.Pause))
        {
            return;
        }

        Stopwatch pause = new();
        try
        {
            team?.Pause();
            bool isStill = TryAwaitStillness(team, pause, patience, meanwhile);
            patience = 2 * pause.Elapsed > FirstPatience ? 2 * pause.Elapsed : FirstPatience;
            if (isStill)
            {
                TakeIfStill(team, pause, inBackground: true);
            }
        }
        finally
        {
            locks.Release(LockByte.Pause);
        }

        notBefore = Environment.TickCount64 + (long)(Snapshot.RestPerPause * pause.Elapsed.TotalMilliseconds);
        Counters.SnapshotPause.Record(pause.Elapsed.TotalSeconds);
    }

    /// <summary>Returns once every result that is remembered now would survive a power cut.</summary>
    public void SecureResults()
    {
        long results = host.Memory.Read(FileRoots.Results);
        while (options.Durability == Durability.Power && !AreSecure(results))
        {
            using var held = locks.Take(LockByte.Pause);
            Stopwatch pause = new();
            if (!AreSecure(results) && TryAwaitStillness(team: null, pause, TimeSpan.MaxValue, meanwhile: null))
            {
                TakeIfStill(team: null, pause, inBackground: false);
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
        long unmeasured =
            Snapshot.RestPerPause * (host.Memory.Read(Roots.HeapUsed) - header.Snapshot.Length) / BytesPerMillisecond;
        double rest = Math.Max(
            options.SnapshotInterval.TotalMilliseconds, header.RestMilliseconds + Math.Max(0, unmeasured));
        long age = FileHeader.Now - header.TakenAt;
        return age < 0 || age >= rest;
    }

    // The processors of a finished run write nothing that matters, so a paused process cannot hold up its result.
    private bool IsStill(Team? team) =>
        RunRecord.StateOf(host.Memory) != RunState.Running
            || (team?.IsStill != false && !locks.IsHeldByOthers(LockByte.Running));

    // The pause begins when it first keeps someone from working, so the wait for a long, serial capsule is free.
    private bool TryAwaitStillness(Team? team, Stopwatch pause, TimeSpan longest, Action? meanwhile)
    {
        for (var spinner = default(SpinWait); !IsStill(team);)
        {
            if (!pause.IsRunning && (team?.IsHeldUp != false || locks.IsHeldByOthers(LockByte.InRun)))
            {
                pause.Start();
            }

            if (pause.Elapsed >= longest || team?.IsStopped == true)
            {
                return false;
            }

            if (team is { IsStill: false })
            {
                team.AwaitStillness(Ticker.IntervalMilliseconds);
            }
            else
            {
                spinner.SpinOnce();
            }

            meanwhile?.Invoke();
        }

        pause.Start();
        return true;
    }

    private void TakeIfStill(Team? team, Stopwatch pause, bool inBackground)
    {
        using var hostTurn = host.Enter();
        if (!IsStill(team))
        {
            return;
        }

        host.Write();
        FileLayout.Turn? turn = layout.Enter();
        try
        {
            var snapshot = Snapshot.Copy(layout);
            var cost = pause.Elapsed;
            if (inBackground && snapshot is { IsInPlace: false })
            {
                var handedOver = turn.Value;
                Crew.Start(() => CommitInBackground(snapshot, cost, handedOver));
                turn = null;
            }
            else
            {
                snapshot?.Commit(cost, mayYield: false);
            }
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
