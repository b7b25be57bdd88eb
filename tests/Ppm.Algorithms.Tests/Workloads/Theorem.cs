namespace Ppm.Tests;

/// <summary>The three costs of a run in block transfers, or the constants that multiply their bounds.</summary>
internal readonly record struct Costs(double Work, double Depth, double CapsuleWork)
{
    public static Costs operator /(Costs x, Costs y) => new(x.Work / y.Work, x.Depth / y.Depth, x.CapsuleWork / y.CapsuleWork);
}

/// <summary>The bounds of one algorithm. The tests assert them, and the plots in the docs draw them.</summary>
/// <param name="Name">The name of a <see cref="Job"/>.</param>
/// <param name="Bound">The bounds without their constants, from n, B and M.</param>
/// <param name="Constants">What the measured costs may be, as multiples of the bounds.</param>
/// <param name="Lengths">The values of n to measure.</param>
internal sealed record Theorem(string Name, Func<double, double, double, Costs> Bound, Costs Constants, int[] Lengths)
{
    private static readonly int[] Keys = [2_000, 8_000, 32_000, 128_000];

    public static IReadOnlyList<Theorem> All { get; } =
    [
        new("PrefixSum", Linear, new(1, 1, 1), Keys),
        new("Reduce", Linear, new(1, 1, 1), Keys),
        new("Map", Linear, new(1, 1, 1), Keys),
        new("Filter", Linear, new(1, 1, 1), Keys),
        new("Merge", (n, b, _) => new(n / b, Log(n), Log(n)), new(1, 1, 1), Keys),
        new(
            "MergeSort", (n, b, m) => new(n / b * Log(2 + 4 * n / m), m / b + Log(n) * Log(n), m / b + Log(n)),
            new(1, 1, 1), Keys),
        new(
            "SampleSort",
            (n, b, m) => new(n / b * Math.Log(n, m), m / b * Math.Log(n, m) + Log(n) * Log(n), m / b),
            new(1, 1, 1), Keys),
        new("Transpose", (n, b, m) => new(n / b, m / b + Log(n), m / b), new(1, 1, 1), Keys),

        // Here n is the number of elements of a matrix, so its side ranges over a factor of 8 and the work over 512.
        new(
            "Multiply",
            (n, b, m) => new(Math.Pow(n, 1.5) / (b * Math.Sqrt(m)), m / b + Log(n) * Log(n), Math.Pow(m, 1.5) / b),
            new(1, 1, 1), [24 * 24, 48 * 48, 96 * 96, 192 * 192]),
    ];

    public static Theorem Of(string name) => All.Single(theorem => theorem.Name == name);

    public static Costs Measure(string name, MachineSize size, int n, KeyPattern pattern = KeyPattern.Random)
    {
        RunReport report = size.Run(name, n, pattern);
        return new Costs(report.Work, report.Depth, report.MaxCapsuleWork);
    }

    public Costs BoundAt(MachineSize size, int n) => Bound(n, size.B, size.M);

    private static Costs Linear(double n, double b, double m) => new(n / b, Log(n), 1);

    private static double Log(double x) => Math.Log2(x);
}
