using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>The prefix sums of 2·10^7 longs, beside a plain loop.</summary>
[BenchmarkCategory("Targets")]
public class PrefixSumBenchmarks : AlgorithmBenchmarks<long>
{
    [Benchmark(Baseline = true)]
    public void PlainLoop()
    {
        long[] input = Input, output = PeerOutput;
        long sum = 0;
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = sum += input[i];
        }
    }

    [Benchmark]
    [Target(nameof(PlainLoop), 0.8)]
    [Target(nameof(OneCore))]
    public override void AllCores() => Machine.Run(Algorithms.PrefixSumCall(Source, Target));

    protected override long[] MakeInput(Random random) =>
        [.. Enumerable.Range(0, 20_000_000).Select(_ => random.Next())];

    protected override void RunPeer() => PlainLoop();
}
