namespace Ppm.Benchmarks;

/// <summary>Compares a benchmark with another of its class, under the same parameters.</summary>
/// <param name="peer">The other benchmark's method.</param>
/// <param name="reach">The least speed that counts, as a multiple of the peer's; 0 only to show the ratio.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class TargetAttribute(string peer, double reach = 0) : Attribute
{
    public string Peer { get; } = peer;

    public double Reach { get; } = reach;
}
