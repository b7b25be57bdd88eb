using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>
/// Each algorithm at its usual size and at ten times the elements. The "speed" in the closing table is the factor by
/// which the time grows, and the log gives the size of each file. It needs 8 GB of memory and of disk.
/// </summary>
[BenchmarkCategory("Growth")]
public class GrowthBenchmarks
{
    private const long UsualLength = 20_000_000, UsualSide = 2048, TenfoldSide = 6476;

    private TemporaryMachine file = null!;
    private Func<bool> isRight = null!;
    private PersistentCall call = null!;

    [Params("PrefixSum", "SampleSort", "Multiply")]
    public string Algorithm { get; set; } = "";

    [GlobalSetup(Target = nameof(Usual))]
    public void StoreUsual() => Store(UsualLength, UsualSide);

    [GlobalSetup(Target = nameof(Tenfold))]
    public void StoreTenfold() => Store(10 * UsualLength, TenfoldSide);

    [GlobalCleanup]
    public void CheckAndClose()
    {
        using var closing = file;
        Console.WriteLine($"// File of {Algorithm}: {new FileInfo(file.Path).Length / 1e6:N0} MB");
        Check.That(isRight(), Algorithm);
    }

    [Benchmark(Baseline = true)]
    [Target(nameof(Tenfold))]
    public void Usual() => file.Machine.Run(call);

    [Benchmark]
    public void Tenfold() => Usual();

    private static bool IsPrefixSumOf(ReadOnlySpan<long> source, ReadOnlySpan<long> target)
    {
        int i = 0;
        for (long sum = 0; i < source.Length && target[i] == (sum += source[i]); i++)
        {
        }

        return i == source.Length;
    }

    private void Store(long length, long side)
    {
        file = new();
        var random = new Random(1);
        if (Algorithm == "Multiply")
        {
            PArray<double> a = Create(side * side, () => random.Next(100) / 8.0), product = Create(
                side * side, () => 0.0);
            call = Algorithms.MultiplyCall(
                a.AsMatrix(side, side), a.AsMatrix(side, side), product.AsMatrix(side, side));
            isRight = () =>
            {
                double[] input = a.ToArray(), expected = new double[input.Length];
                OpenBlas.Multiply(input, input, expected, (int)side);
                return product.Read().SequenceEqual(expected);
            };
            return;
        }

        PArray<long> source = Create(length, random.NextInt64), target = Create(length, () => 0L);
        bool sorts = Algorithm == "SampleSort";
        call = sorts ? Algorithms.SampleSortCall(source, target) : Algorithms.PrefixSumCall(source, target);
        isRight = () => sorts
            ? Sorting.IsSortOf(source.Read(), target.Read())
            : IsPrefixSumOf(source.Read(), target.Read());
    }

    private PArray<T> Create<T>(long length, Func<T> element)
        where T : unmanaged
    {
        var array = file.Machine.CreateArray<T>(length);
        foreach (ref T value in array.Write())
        {
            value = element();
        }

        return array;
    }
}
