using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks.Capsules;

/// <summary>A user's five-point stencil over spans, beside the same rows under Parallel.For on arrays.</summary>
[BenchmarkCategory("Targets")]
public partial class StencilBenchmarks : AlternatingBenchmarks
{
    private const int Side = 2048;
    private const int Rounds = 20;

    private double[] grid = [];
    private double[] spare = [];
    private TemporaryMachine file = null!;
    private PMatrix<double> storedGrid;
    private PMatrix<double> storedSpare;
    private int calls;

    [GlobalSetup(Target = nameof(ParallelFor))]
    public void Fill()
    {
        var random = new Random(1);
        grid = [.. Enumerable.Range(0, Side * Side).Select(_ => random.NextDouble())];
        spare = [.. grid];
        calls = 0;
    }

    [GlobalSetup(Target = nameof(Stencil))]
    public void Open() => Store(new());

    [GlobalSetup(Target = nameof(StencilOnOneCore))]
    public void OpenWithOneCore() => Store(new(processors: 1));

    [GlobalSetup(Target = nameof(StencilWithPower))]
    public void OpenWithPower() => Store(new(Durability.Power));

    [GlobalCleanup(Targets = [nameof(Stencil), nameof(StencilOnOneCore), nameof(StencilWithPower)])]
    public void CheckAndClose()
    {
        using var closing = file;
        for (int call = 0; call < calls; call++)
        {
            ParallelFor();
        }

        Check.That(
            Enumerable.Range(0, Side)
                .All(row => storedGrid.Row(row).Read().SequenceEqual(grid.AsSpan(row * Side, Side))),
            "the grid");
    }

    [Benchmark(Baseline = true)]
    public void ParallelFor()
    {
        for (int round = 0; round < Rounds; round++)
        {
            var (from, to) = (grid, spare);
            Parallel.For(1, Side - 1, row => RelaxRow(
                from.AsSpan((row - 1) * Side, Side),
                from.AsSpan(row * Side, Side),
                from.AsSpan((row + 1) * Side, Side),
                to.AsSpan(row * Side, Side)));
            (grid, spare) = (spare, grid);
        }
    }

    [Benchmark]
    [Target(nameof(ParallelFor), 0.95)]
    [Target(nameof(StencilOnOneCore))]
    public void Stencil()
    {
        file.Machine.Run(RelaxCall(storedGrid, storedSpare));
        calls++;
    }

    [Benchmark]
    public void StencilOnOneCore() => Stencil();

    [Benchmark]
    [Target(nameof(Stencil))]
    public void StencilWithPower() => Stencil();

    [Persistent]
    private static void Relax(PMatrix<double> from, PMatrix<double> to)
    {
        for (int round = 0; round < Rounds; round++)
        {
            Fork.ForRange(1, Side - 1, 16, (first, end) =>
            {
                for (long row = first; row < end; row++)
                {
                    RelaxRow(
                        from.Row(row - 1).Read(), from.Row(row).Read(), from.Row(row + 1).Read(), to.Row(row).Write());
                }
            });
            (from, to) = (to, from);
        }
    }

    private static void RelaxRow(
        ReadOnlySpan<double> above, ReadOnlySpan<double> row, ReadOnlySpan<double> below, Span<double> result)
    {
        for (int column = 1; column < row.Length - 1; column++)
        {
            result[column] = 0.25 * (above[column] + below[column] + row[column - 1] + row[column + 1]);
        }
    }

    private void Store(TemporaryMachine opened)
    {
        Fill();
        file = opened;
        storedGrid = file.Machine.CreateArray<double>(grid).AsMatrix(Side, Side);
        storedSpare = file.Machine.CreateArray<double>(spare).AsMatrix(Side, Side);
    }
}
