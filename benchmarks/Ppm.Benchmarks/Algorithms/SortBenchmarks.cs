using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>The samplesort of 2·10^7 random longs, beside Array.Sort.</summary>
[BenchmarkCategory("Targets")]
public class SortBenchmarks : AlgorithmBenchmarks<long>
{
    [Benchmark(Baseline = true)]
    public void ArraySort()
    {
        Input.CopyTo(PeerOutput, 0);
        Array.Sort(PeerOutput);
    }

    [Benchmark]
    [Target(nameof(ArraySort), 4)]
    [Target(nameof(OneCore))]
    public override void AllCores() => Machine.Run(Algorithms.SampleSortCall(Source, Target));

    protected override long[] MakeInput(Random random) =>
        [.. Enumerable.Range(0, 20_000_000).Select(_ => random.NextInt64(long.MinValue, long.MaxValue))];

    protected override void RunPeer() => ArraySort();
}
