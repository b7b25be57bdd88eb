namespace Ppm.Tests;

/// <summary>The three costs of a run in block transfers.</summary>
internal readonly record struct Costs(double Work, double Depth, double CapsuleWork)
{
    public static Costs operator /(Costs x, Costs y) =>
        new(x.Work / y.Work, x.Depth / y.Depth, x.CapsuleWork / y.CapsuleWork);
}

/// <summary>The bounds of one algorithm. The tests assert them, and the plots in the docs draw them.</summary>
/// <param name="Name">The name of a <see cref="Job"/>.</param>
/// <param name="Limit">The bounds with their constants, from n, B and M.</param>
/// <param name="Lengths">The values of n to measure.</param>
internal sealed record Theorem(string Name, Func<double, double, double, Costs> Limit, int[] Lengths)
{
    private static readonly int[] Keys = [4_000, 16_000, 64_000, 256_000];

    public static IReadOnlyList<Theorem> All { get; } =
    [
        new("PrefixSum", (n, b, _) => new(18 * n / b, 68 * Log(n / b), 26), Keys),
        new("Reduce", (n, b, _) => new(7 * n / b, 28 * Log(n / b), 16), Keys),
        new("Map", (n, b, _) => new(7 * n / b, 22 * Log(n / b), 27), Keys),
        new("Filter", (n, b, _) => new(12 * n / b, 90 * Log(n / b), 27), Keys),
        new("Merge", (n, b, _) => new(15 * n / b, 50 * Log(n / b), 5 * Log(n)), Keys),
        new(
            "MergeSort",
            (n, b, m) => new(
                15 * n / b * Log(2 + 2 * n / m), 2 * m / b + 46 * Log(n / b) * Log(2 + n / m), 1.5 * m / b + Log(n)),
            Keys),

        // The depth's last term is the mergesort of the samples, which the paper's theorem leaves out.
        new(
            "SampleSort",
            (n, b, m) => new(
                40 * n / b * Math.Log(n, m),
                4 * m / b * Math.Log(n, m) + 68 * Log(n / b) * Log(2 + n / m),
                2.5 * m / b),
            Keys),
        new("Transpose", (n, b, m) => new(7 * n / b, m / b + 54 * Log(2 + n / m), 2 * m / b), Keys),

        // Here n is the side. At these M a capsule takes O(M/B), which is well within the theorem's M^1.5.
        new(
            "Multiply",
            (n, b, m) => new(
                ProductWork(n, n, n, b, m), 2 * m / b + 80 * Math.Pow(Log(2 + n / Math.Sqrt(m)), 2), 2 * m / b),
            [6, 24, 96, 384]),
    ];

    public static Theorem Of(string name) => All.Single(theorem => theorem.Name == name);

    public static Costs Measure(string name, MachineSize size, int n, KeyPattern pattern = KeyPattern.Random)
    {
        RunReport report = size.Run(name, name == "Multiply" ? n * n : n, pattern);
        return new Costs(report.Work, report.Depth, report.MaxCapsuleWork);
    }

    /// <summary>The limit on the work of a product of any shape. A row takes whole blocks.</summary>
    public static double ProductWork(double rows, double inner, double columns, double b, double m) =>
        22 * rows * inner * columns / (b * Math.Sqrt(m))
        + 13 * (rows * Math.Ceiling(inner / b) + (inner + rows) * Math.Ceiling(columns / b));

    public Costs LimitAt(MachineSize size, int n) => Limit(n, size.B, size.M);

    private static double Log(double x) => Math.Log2(x);
}
