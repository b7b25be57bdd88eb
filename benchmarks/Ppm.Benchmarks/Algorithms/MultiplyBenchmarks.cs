using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>The product of two matrices of 2048² doubles, beside OpenBLAS on all cores.</summary>
[BenchmarkCategory("Targets")]
public class MultiplyBenchmarks : AlgorithmBenchmarks<double>
{
    private const int Side = 2048, Elements = Side * Side;

    [Benchmark(Baseline = true)]
    public void Dgemm() => OpenBlas.Multiply(Input.AsSpan(..Elements), Input.AsSpan(Elements..), PeerOutput, Side);

    [Benchmark]
    [Target(nameof(Dgemm), 0.7)]
    [Target(nameof(OneCore))]
    public override void AllCores() =>
        Machine.Run(Algorithms.MultiplyCall(Matrix(Source, 0), Matrix(Source, 1), Matrix(Target, 0)));

    // Eighths make every sum exact, so the two products are equal whatever their order of addition.
    protected override double[] MakeInput(Random random) =>
        [.. Enumerable.Range(0, 2 * Elements).Select(_ => random.Next(-1000, 1000) / 8.0)];

    protected override void RunPeer() => Dgemm();

    private static PMatrix<double> Matrix(PArray<double> array, int index) =>
        array.Slice(index * Elements, Elements).AsMatrix(Side, Side);
}
