using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>
/// Benchmarks so close to their peers that a machine's drift would decide between them. They take turns, and the
/// closing table shows the turn with the median ratio.
/// </summary>
public abstract class AlternatingBenchmarks
{
    [Params(1, 2, 3, 4, 5)]
    public int Turn { get; set; }
}
