namespace Ppm.CompilerBenchmarks;

/// <summary>A group of comparisons. The program finds each class that implements this.</summary>
internal interface ISuite
{
    IEnumerable<Comparison> Comparisons();
}
