using System.Diagnostics;
using Ppm.Capsules;
using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>
/// A thread's part in a run: it drives one processor record, and when that is idle steals, adopts or sleeps.
/// </summary>
internal sealed class Worker(Team team, FileMemory memory, MethodTable methods, int firstRecord)
{
    private const int IdleTimePerNap = 32;
    private const int LongNapMilliseconds = 10;

    private static readonly TimeSpan SpinTime = TimeSpan.FromMicroseconds(500);

    private int record = firstRecord;
    private bool afterFault = true;
    private (long Capsules, long Steals) earlier;

    public Processor Processor { get; private set; } = new(memory.HeapOf(firstRecord), firstRecord, methods);

    public long Capsules => earlier.Capsules + Processor.Capsules;

    public long Steals => earlier.Steals + Processor.Steals;

    public void Work()
    {
        while (team.Enter())
        {
            try
            {
                RunUntilInterrupted();
            }
            catch (Exception exception)
            {
                team.Fail(exception);
            }
            finally
            {
                team.Leave();
            }
        }
    }

    /// <summary>Goes on with another record. The team keeps its interruptions and reports apart from this.</summary>
    public void MoveTo(int adopted)
    {
        Processor heir = new(memory.HeapOf(adopted), adopted, methods) { IsInterrupted = Processor.IsInterrupted };
        (earlier, Processor, record, afterFault) = ((Capsules, Steals), heir, adopted, true);
    }

    private void RunUntilInterrupted()
    {
        long idleSince = Stopwatch.GetTimestamp();
        while (!Processor.IsInterrupted)
        {
            long progress = Capsules + Steals;
            int count = RunRecord.ProcessorCount(memory);
            for (int tried = 0, first = Random.Shared.Next(count); tried < count; tried++)
            {
                if (!TryRun(victim: (first + tried) % count))
                {
                    return;
                }
            }

            if (Capsules + Steals != progress)
            {
                idleSince = Stopwatch.GetTimestamp();
            }
            else if (!team.TryAdopt(this, record))
            {
                Rest(Stopwatch.GetElapsedTime(idleSince), count);
            }
        }
    }

    // True if the processor is idle and the run goes on.
    private bool TryRun(int victim)
    {
        var pause = Processor.Run(victim, afterFault);
        afterFault = false;
        if (pause == Pause.Failed)
        {
            team.Fail(Processor.Failure!, new(memory.Read(Processor.Record.Restart)));
        }
        else if (RunRecord.StateOf(memory) != RunState.Running)
        {
            team.Stop();
        }

        return pause == Pause.Idle && !Processor.IsInterrupted;
    }

    // A fork wakes nobody, so that it costs no more than its stores. Naps stay short beside the time spent idle.
    private void Rest(TimeSpan idle, int processors)
    {
        var nap = idle / IdleTimePerNap;
        if (idle < SpinTime)
        {
            Thread.SpinWait(20);
            Thread.Yield();
        }
        else if (nap.TotalMilliseconds < 1)
        {
            // .NET cannot wait for less than a millisecond, and a late thief would delay each short round by that.
            _ = Libc.Sleep((uint)nap.TotalMicroseconds);
        }
        else
        {
            // Every waking looks at every processor, so many must wake less often.
            team.Sleep((int)Math.Min(nap.TotalMilliseconds, Math.Max(LongNapMilliseconds, processors / 2)));
        }
    }
}
