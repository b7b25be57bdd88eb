using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>
/// The samplesort of 2·10^7 longs in orders that trouble other sorts. None may be slower by more than half.
/// </summary>
[BenchmarkCategory("Targets")]
public class SortInputBenchmarks
{
    private const int Length = 20_000_000;
    private const double Reach = 0.667;

    private TemporaryMachine file = null!;
    private PArray<long> source, target;

    [GlobalSetup(Target = nameof(RandomKeys))]
    public void StoreRandom() => Store((random, _) => random.NextInt64());

    [GlobalSetup(Target = nameof(Sorted))]
    public void StoreSorted() => Store((_, i) => i);

    [GlobalSetup(Target = nameof(Reversed))]
    public void StoreReversed() => Store((_, i) => Length - i);

    [GlobalSetup(Target = nameof(HundredDistinct))]
    public void StoreHundredDistinct() => Store((random, _) => random.Next(100) * 0x1E3779B97F4A7C15);

    [GlobalSetup(Target = nameof(NineInTenEqual))]
    public void StoreNineInTenEqual() => Store((random, _) => random.Next(10) == 0 ? random.NextInt64() : 1L << 62);

    [GlobalCleanup]
    public void CheckAndClose()
    {
        using var closing = file;
        Check.That(Sorting.IsSortOf(source.Read(), target.Read()), "the sorted keys");
    }

    [Benchmark(Baseline = true)]
    public void RandomKeys() => file.Machine.Run(Algorithms.SampleSortCall(source, target));

    [Benchmark]
    [Target(nameof(RandomKeys), Reach)]
    public void Sorted() => RandomKeys();

    [Benchmark]
    [Target(nameof(RandomKeys), Reach)]
    public void Reversed() => RandomKeys();

    [Benchmark]
    [Target(nameof(RandomKeys), Reach)]
    public void HundredDistinct() => RandomKeys();

    [Benchmark]
    [Target(nameof(RandomKeys), Reach)]
    public void NineInTenEqual() => RandomKeys();

    private void Store(Func<Random, int, long> key)
    {
        var random = new Random(1);
        file = new();
        source = file.Machine.CreateArray<long>([.. Enumerable.Range(0, Length).Select(i => key(random, i))]);
        target = file.Machine.CreateArray<long>(Length);
    }
}
