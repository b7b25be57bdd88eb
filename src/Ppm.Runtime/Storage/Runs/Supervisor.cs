using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>Runs a team. Meanwhile it pauses it for snapshots, whoever takes them, and reports progress.</summary>
internal sealed class Supervisor(Host host, Team team, SnapshotSchedule snapshots, IProgress<RunReport>? progress)
{
    private const int ReportMilliseconds = 100;
    private const int ReportsUntilStalled = 20;

    private readonly FileLocks locks = host.Locks;
    private RunReport reported = new();
    private long nextReport = Environment.TickCount64 + ReportMilliseconds;
    private int stalledReports;

    /// <summary>Whether this thread is in a progress handler, which the run waits for.</summary>
    [field: ThreadStatic]
    public static bool IsReporting { get; private set; }

    /// <summary>Returns when the team has stopped, and no thread of it will touch the memory again.</summary>
    public void Run(Ticker ticker, CancellationToken cancel)
    {
        Counters.ActiveRuns.Add(1);
        try
        {
            using var registration = cancel.Register(team.Stop);
            TryResume();
            team.Workers[1..].ForEach(worker => Crew.Start(worker.Work));
            ticker.Start(Watch);
            team.Workers[0].Work();
        }
        finally
        {
            team.Stop();
            while (!team.IsStill)
            {
                team.AwaitStillness(Timeout.Infinite);
            }

            ticker.Stop();
            locks.Release(LockByte.Running);
            Counters.ActiveRuns.Add(-1);
        }

        Guard(Report);
    }

    private int Watch()
    {
        if (!team.IsStopped)
        {
            Guard(Tick);
        }

        return team.IsPaused ? 1 : Ticker.IntervalMilliseconds;
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception)
        {
            team.Fail(exception);
        }
    }

    private void Tick()
    {
        if (locks.IsHeldByOthers(LockByte.Pause))
        {
            team.Pause();
            if (team.IsStill)
            {
                locks.Release(LockByte.Running);
            }
        }
        else if (!team.IsPaused)
        {
            snapshots.TakeIfDue(team, meanwhile: ReportIfDue);
        }

        if (team.IsPaused)
        {
            TryResume();
        }

        ReportIfDue();
    }

    private void ReportIfDue()
    {
        if (Environment.TickCount64 >= nextReport)
        {
            nextReport = Environment.TickCount64 + ReportMilliseconds;
            RequireWork();
            Report();
        }
    }

    // Each side takes its own lock and then looks at the other's, so a snapshot never overlaps a running team.
    private void TryResume()
    {
        if (RunRecord.StateOf(host.Memory) != RunState.Running)
        {
            team.Stop();
        }
        else if (!locks.IsHeldByOthers(LockByte.Pause))
        {
            locks.Share(LockByte.Running);
            if (!locks.IsHeldByOthers(LockByte.Pause))
            {
                host.Memory.PrepareToWrite();
                team.Resume();
            }
        }
    }

    // In a sound file some processor always has a thread. One look could miss it as it passes to another.
    private void RequireWork()
    {
        bool isStalled = team.Report == reported
            && !Enumerable.Range(0, RunRecord.ProcessorCount(host.Memory))
                .Any(index => ProcessorClaims.HasThread(host.Memory, index));
        stalledReports = isStalled ? stalledReports + 1 : 0;
        if (stalledReports == ReportsUntilStalled)
        {
            throw PpmException.Damaged("the run is unfinished, and no processor has a thread");
        }
    }

    private void Report()
    {
        var report = team.Report;
        Counters.Add(report, reported);
        reported = report;
        IsReporting = true;
        try
        {
            progress?.Report(report);
        }
        finally
        {
            IsReporting = false;
        }
    }
}
