using System.Diagnostics;
using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks.Storage;

/// <summary>
/// A job of two seconds in capsules of a millisecond, unharmed and killed twenty times. The times include starting
/// .NET for each process, and the log gives the capsules that had to be begun again.
/// </summary>
[BenchmarkCategory("Storage")]
[SingleShots(3)]
public partial class KillBenchmarks
{
    private const int Kills = 20;

    private static readonly int Steps = 2000 * Environment.ProcessorCount;
    private static int begun;

    private readonly string path = KilledJob.NewPath();
    private readonly Random random = new(1);
    private int kills;

    [IterationCleanup]
    public void CountLostWork()
    {
        using (var machine = Machine.Open(path))
        {
            int[] attempts = AttemptsOf(machine).ToArray();
            int lost = attempts.Sum() - Steps;
            Check.That(attempts.Min() > 0 && lost <= kills * Environment.ProcessorCount, "the steps that were begun");
            Console.WriteLine($"// {kills} kills of {Environment.ProcessorCount} processors lost {lost} capsules");
        }

        File.Delete(path);
        kills = 0;
    }

    [Benchmark(Baseline = true)]
    public void Unharmed()
    {
        using KilledJob job = new(nameof(KillBenchmarks), path);
        Check.That(job.Finishes(Timeout.Infinite), "the job has failed");
    }

    [Benchmark]
    [Target(nameof(Unharmed))]
    public void KilledTwentyTimes()
    {
        for (; kills < Kills; kills++)
        {
            using KilledJob job = new(nameof(KillBenchmarks), path);
            Check.That(!job.Finishes(random.Next(20, 60)), "the job has ended before its last kill");
        }

        Unharmed();
    }

    internal static void RunJob(string path)
    {
        using var machine = Machine.Open(path);
        machine.RunOnce("steps", TakeStepsCall(AttemptsOf(machine)));
    }

    private static PArray<int> AttemptsOf(Machine machine) => machine.GetOrCreateArray<int>("attempts", Steps);

    [Persistent]
    private static void TakeSteps(PArray<int> attempts) =>
        Fork.For(0, attempts.Length, index => Step(attempts.Cell(index)));

    [Commit]
    private static void Step(PCell<int> attempts)
    {
#pragma warning disable PPM001 // The conflict is what counts the attempts.
        attempts.Value++;
#pragma warning restore PPM001
        if (Interlocked.Increment(ref begun) == 1)
        {
            KilledJob.SayReady();
        }

        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start).TotalMilliseconds < 1;)
        {
        }
    }
}
