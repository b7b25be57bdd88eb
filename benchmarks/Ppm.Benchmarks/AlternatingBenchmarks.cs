using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>
/// Benchmarks so close to their peers that a machine's drift would decide between them. They take short turns, and
/// the closing table shows the turn with the median ratio.
/// </summary>
[WarmupCount(1)]
[IterationCount(3)]
[InvocationCount(2)]
public abstract class AlternatingBenchmarks
{
    public static IEnumerable<int> Turns => Enumerable.Range(1, 21);

    [ParamsSource(nameof(Turns))]
    public int Turn { get; set; }
}
