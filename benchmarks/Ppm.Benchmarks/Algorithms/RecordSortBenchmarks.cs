using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>A record of 16 bytes.</summary>
public readonly record struct Row(long Key, long Value);

/// <summary>The samplesort of 2·10^7 records by a struct comparer, beside Array.Sort with the same comparer.</summary>
[BenchmarkCategory("Targets")]
public class RecordSortBenchmarks : AlgorithmBenchmarks<Row>
{
    [Benchmark(Baseline = true)]
    public void ArraySort()
    {
        Input.CopyTo(PeerOutput, 0);
        Array.Sort(PeerOutput, new ByKey());
    }

    [Benchmark]
    [Target(nameof(ArraySort), 2)]
    [Target(nameof(OneCore))]
    public override void AllCores() => Machine.Run(Algorithms.SampleSortCall(Source, Target, new ByKey()));

    protected override Row[] MakeInput(Random random) =>
        [.. Enumerable.Range(0, 20_000_000).Select(i => new Row(random.NextInt64(), i))];

    protected override void RunPeer() => ArraySort();

    private readonly struct ByKey : IComparer<Row>
    {
        public int Compare(Row x, Row y) => x.Key.CompareTo(y.Key);
    }
}
