using System.Diagnostics;
using System.Diagnostics.Metrics;
using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks.Storage;

/// <summary>
/// A job of a minute that keeps rewriting all of 1 GiB, from <c>Machine.Open</c> to <c>Dispose</c>. The log gives the
/// pauses for snapshots. It needs 3 GiB of memory and of disk.
/// </summary>
[BenchmarkCategory("Storage")]
[SingleShots(1)]
public partial class PowerBenchmarks
{
    private const long Length = (512 << 20) / sizeof(ulong);
    private const ulong Multiplier = 6364136223846793005;

    private static readonly Lazy<int> Rounds = new(RoundsInAMinute);

    private readonly string path = KilledJob.NewPath();
    private readonly List<double> pauses = [];
    private MeterListener listener = null!;

    [GlobalSetup]
    public void Listen()
    {
        Console.WriteLine($"// {Rounds.Value} rounds");
        listener = new() { InstrumentPublished = (instrument, self) => self.EnableMeasurementEvents(instrument) };
        listener.SetMeasurementEventCallback<double>((instrument, seconds, _, _) =>
            pauses.AddRange(instrument.Name == "ppm.snapshot.pause" ? [seconds] : []));
        listener.Start();
    }

    [GlobalCleanup]
    public void CheckAndDelete()
    {
        listener.Dispose();
        Console.WriteLine($"// Pauses in seconds: {string.Join(", ", pauses.Select(pause => $"{pause:F2}"))}");
        using (var machine = Machine.Open(path))
        {
            // The rounds together are one linear map.
            ulong offset = Iterate(0), factor = Iterate(1) - offset, index = 0;
            Check.That(Buffers(machine).Even.All(value => value == (factor * index++) + offset), "the values");
        }

        File.Delete(path);

        static ulong Iterate(ulong value) =>
            Enumerable.Range(0, Rounds.Value).Aggregate(value, (last, _) => Next(last));
    }

    [Benchmark(Baseline = true)]
    public void WithProcess() => RunJob(Durability.Process);

    [Benchmark]
    [Target(nameof(WithProcess), 0.91)]
    public void WithPower() => RunJob(Durability.Power);

    private static int RoundsInAMinute()
    {
        const int Sample = 10;
        using TemporaryMachine file = new();
        var (even, odd) = Buffers(file.Machine);
        file.Machine.Run(RewriteCall(even, odd, Sample));
        long start = Stopwatch.GetTimestamp();
        file.Machine.Run(RewriteCall(even, odd, Sample));
        int rounds = 2 * (int)(Sample / 2 / Stopwatch.GetElapsedTime(start).TotalMinutes);
        file.Machine.Delete("even");
        file.Machine.Delete("odd");
        return rounds;
    }

    private static (PArray<ulong> Even, PArray<ulong> Odd) Buffers(Machine machine) =>
        (machine.GetOrCreateArray<ulong>("even", Length, Number), machine.GetOrCreateArray<ulong>("odd", Length));

    private static void Number(PArray<ulong> array)
    {
        var values = array.Write();
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = (ulong)index;
        }
    }

    [Persistent]
    private static void Rewrite(PArray<ulong> source, PArray<ulong> target, int rounds)
    {
        for (int round = 0; round < rounds; round++)
        {
            Fork.ForRange(0, Length, 1 << 16, (from, to) =>
                Advance(source.Slice(from, to - from).Read(), target.Slice(from, to - from).Write()));
            (source, target) = (target, source);
        }
    }

    private static void Advance(ReadOnlySpan<ulong> source, Span<ulong> target)
    {
        for (int index = 0; index < source.Length; index++)
        {
            target[index] = Next(source[index]);
        }
    }

    // With less arithmetic the job would wait for memory, and a shared host would vary its time by more than 10%.
    private static ulong Next(ulong value)
    {
        for (int step = 0; step < 24; step++)
        {
            value = (value * Multiplier) + 1;
        }

        return value;
    }

    private void RunJob(Durability durability)
    {
        using var machine = Machine.Open(path, new() { Durability = durability });
        var (even, odd) = Buffers(machine);
        machine.RunOnce("rewrite", RewriteCall(even, odd, Rounds.Value));
    }
}
