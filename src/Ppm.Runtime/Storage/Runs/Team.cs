using System.Runtime.ExceptionServices;
using Ppm.Capsules;
using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>
/// One machine's workers in one run. They start paused, and stop for good when the run ends, fails or is cancelled.
/// </summary>
internal sealed class Team
{
    private readonly object gate = new();
    private readonly FileMemory memory;
    private readonly ProcessorClaims claims;
    private volatile bool isPaused = true;
    private volatile bool isStopped;
    private volatile int active;

    public Team(FileMemory memory, MethodTable methods, ProcessorClaims claims, List<int> records)
    {
        (this.memory, this.claims) = (memory, claims);
        Workers = records.ConvertAll(record => new Worker(this, memory, methods, record));
    }

    public List<Worker> Workers { get; }

    public bool IsPaused => isPaused;

    public bool IsStopped => isStopped;

    /// <summary>
    /// Whether every worker waits at a boundary. While the team is paused or stopped, true is lasting.
    /// </summary>
    public bool IsStill => active == 0;

    /// <summary>Whether the pause keeps a worker from a thread or a job, and so costs the run time.</summary>
    public bool IsHeldUp
    {
        get
        {
            int working = active;
            var records = Enumerable.Range(0, RunRecord.ProcessorCount(memory));
            return working < Workers.Count
                && (records.Count(index => ProcessorClaims.HasThread(memory, index)) > working || records.Any(HasJob));

            bool HasJob(int index) =>
                ProcessorRecord.Of(memory, index) is var deque && memory.Read(deque.Bottom) > memory.Read(deque.Top);
        }
    }

    /// <summary>The first failure, and the restart pointer of the capsule that it came from, if any.</summary>
    public (ExceptionDispatchInfo Error, Pointer At)? Failure { get; private set; }

    public RunReport Report
    {
        get
        {
            lock (gate)
            {
                return new()
                {
                    Capsules = Workers.Sum(worker => worker.Capsules),
                    Steals = Workers.Sum(worker => worker.Steals),
                    HardFaults = claims.HardFaults,
                };
            }
        }
    }

    public void Pause() => Change(paused: true, stop: false);

    public void Resume() => Change(paused: false, stop: false);

    public void Stop() => Change(paused: true, stop: true);

    public void Fail(Exception exception) => Fail(ExceptionDispatchInfo.Capture(exception), at: default);

    public void Fail(ExceptionDispatchInfo error, Pointer at)
    {
        lock (gate)
        {
            Failure ??= (error, at);
            Stop();
        }
    }

    /// <summary>Waits out a pause. False if the team has stopped, and the worker must not touch the memory.</summary>
    public bool Enter()
    {
        lock (gate)
        {
            while (isPaused && !isStopped)
            {
                Monitor.Wait(gate);
            }

            active += isStopped ? 0 : 1;
            return !isStopped;
        }
    }

    public void Leave()
    {
        lock (gate)
        {
            if (--active == 0)
            {
                Monitor.PulseAll(gate);
            }
        }
    }

    /// <summary>Waits until the team is still, or for a while.</summary>
    public void AwaitStillness(int milliseconds)
    {
        for (var spinner = default(SpinWait); !IsStill && !spinner.NextSpinWillYield;)
        {
            spinner.SpinOnce();
        }

        lock (gate)
        {
            if (!IsStill)
            {
                Monitor.Wait(gate, milliseconds);
            }
        }
    }

    /// <summary>A worker's nap, which a pause or the end of the run cuts short.</summary>
    public void Sleep(int milliseconds)
    {
        lock (gate)
        {
            if (!isPaused)
            {
                Monitor.Wait(gate, milliseconds);
            }
        }
    }

    public bool TryAdopt(Worker worker, int idleRecord)
    {
        if (claims.TryAdopt(idleRecord) is not { } adopted)
        {
            return false;
        }

        lock (gate)
        {
            worker.MoveTo(adopted);
        }

        return true;
    }

    private void Change(bool paused, bool stop)
    {
        lock (gate)
        {
            if (!isStopped)
            {
                (isPaused, isStopped) = (paused, stop);
                Workers.ForEach(worker => worker.Processor.IsInterrupted = paused);
                Monitor.PulseAll(gate);
            }
        }
    }
}
