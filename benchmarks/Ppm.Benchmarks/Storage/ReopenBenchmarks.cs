using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks.Storage;

/// <summary>The time from <c>Machine.Open</c> to the result, for a job that was killed in its last capsule.</summary>
[BenchmarkCategory("Storage")]
[SingleShots(7)]
public partial class ReopenBenchmarks
{
    private readonly string path = KilledJob.NewPath();
    private (int ForkDepth, int Bytes) work;
    private Machine machine = null!;

    [Params(Durability.Power, Durability.Process)]
    public Durability Durability { get; set; }

    [IterationSetup(Target = nameof(After63Forks))]
    public void KillAfterLittleWork() => Kill(forkDepth: 6, bytes: 1);

    [IterationSetup(Target = nameof(After67MillionForks))]
    public void KillAfterMuchWork() => Kill(forkDepth: 26, bytes: 1);

    [IterationSetup(Target = nameof(AfterWriting1GiB))]
    public void KillAfterWriting() => Kill(forkDepth: 6, bytes: 1 << 30);

    [IterationCleanup]
    public void Close()
    {
        // With the array gone, closing has nothing to flush.
        machine.Delete("data");
        machine.Dispose();
        File.Delete(path);
    }

    [Benchmark(Baseline = true)]
    public void After63Forks()
    {
        machine = Machine.Open(path, new() { Durability = Durability });
        Check.That(Resume(machine, work.ForkDepth, work.Bytes) == (1L << work.ForkDepth) + 1, "the count");
        Check.That(machine.LastRun.Capsules < 10, "the job has started again");
    }

    [Benchmark]
    [Target(nameof(After63Forks), 0.25)]
    public void After67MillionForks() => After63Forks();

    [Benchmark]
    [Target(nameof(After63Forks))]
    public void AfterWriting1GiB() => After63Forks();

    internal static void RunJob(string path, Durability durability, int forkDepth, int bytes)
    {
        using var machine = Machine.Open(path, new() { Durability = durability });
        Resume(machine, forkDepth, bytes);
    }

    private static long Resume(Machine machine, int forkDepth, int bytes) =>
        machine.Run(WorkCall(machine.GetOrCreateArray<byte>("data", bytes), forkDepth));

    [Persistent]
    private static long Work(PArray<byte> data, int forkDepth)
    {
        Fork.ForRange(0, data.Length, 1 << 20, (from, to) => data.Slice(from, to - from).Write().Fill(1));
        long leaves = CountLeaves(forkDepth);
        AwaitKill();
        return leaves + data[data.Length - 1];
    }

    [Persistent]
    private static long CountLeaves(int depth)
    {
        if (depth == 0)
        {
            return 1;
        }

        var (left, right) = Fork.Join(() => CountLeaves(depth - 1), () => CountLeaves(depth - 1));
        return left + right;
    }

    [Commit]
    private static void AwaitKill()
    {
        if (KilledJob.IsChild)
        {
            KilledJob.SayReady();
            Thread.Sleep(TimeSpan.FromMinutes(1));
        }
    }

    private void Kill(int forkDepth, int bytes)
    {
        work = (forkDepth, bytes);
        new KilledJob(nameof(ReopenBenchmarks), path, Durability, forkDepth, bytes).Dispose();
    }
}
