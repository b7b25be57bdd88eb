using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks.Capsules;

/// <summary>The time of one fork in Fib(30), which forks at every call.</summary>
[BenchmarkCategory("Targets")]
[MemoryDiagnoser(displayGenColumns: false)]
public partial class ForkBenchmarks : AlternatingBenchmarks
{
    private const int N = 30;
    private const long Result = 832_040;
    private const int Forks = 1_346_268;

    private TemporaryMachine file = null!;

    [GlobalSetup(Target = nameof(Join))]
    public void Open() => file = new();

    [GlobalSetup(Target = nameof(JoinOnOneCore))]
    public void OpenWithOneCore() => file = new(processors: 1);

    [GlobalSetup(Target = nameof(JoinWithPower))]
    public void OpenWithPower() => file = new(Durability.Power);

    [GlobalCleanup(Targets = [nameof(Join), nameof(JoinOnOneCore), nameof(JoinWithPower)])]
    public void Close() => file.Dispose();

    [Benchmark(Baseline = true, OperationsPerInvoke = Forks)]
    public void TaskRun() => Check.That(Task.Run(() => FibWithTasks(N)).Result == Result, "Fib");

    [Benchmark(OperationsPerInvoke = Forks)]
    public void ParallelInvoke() => Check.That(FibWithInvoke(N) == Result, "Fib");

    [Benchmark(OperationsPerInvoke = Forks)]
    [Target(nameof(TaskRun), 3)]
    [Target(nameof(ParallelInvoke))]
    [Target(nameof(JoinOnOneCore))]
    public void Join() => Check.That(file.Machine.Run(FibCall(N)) == Result, "Fib");

    [Benchmark(OperationsPerInvoke = Forks)]
    public void JoinOnOneCore() => Join();

    [Benchmark(OperationsPerInvoke = Forks)]
    [Target(nameof(Join))]
    public void JoinWithPower() => Join();

    [Persistent]
    private static long Fib(int n)
    {
        if (n < 2)
        {
            return n;
        }

        var (a, b) = Fork.Join(() => Fib(n - 1), () => Fib(n - 2));
        return a + b;
    }

    private static long FibWithTasks(int n)
    {
        if (n < 2)
        {
            return n;
        }

        var right = Task.Run(() => FibWithTasks(n - 2));
        return FibWithTasks(n - 1) + right.Result;
    }

    private static long FibWithInvoke(int n)
    {
        if (n < 2)
        {
            return n;
        }

        long a = 0, b = 0;
        Parallel.Invoke(() => a = FibWithInvoke(n - 1), () => b = FibWithInvoke(n - 2));
        return a + b;
    }
}
