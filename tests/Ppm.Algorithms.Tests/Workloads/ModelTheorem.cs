namespace Ppm.Tests;

/// <summary>The bound of one simulation, for the heapsort.</summary>
/// <param name="Name">The name of a <see cref="Job"/>.</param>
/// <param name="Unit">What the source model counts.</param>
/// <param name="Constant">What the total work may be, as a multiple of that count.</param>
/// <param name="Lengths">The numbers of keys to sort.</param>
internal sealed record ModelTheorem(string Name, string Unit, double Constant, int[] Lengths)
{
    /// <summary>Small, so that a heap that is quick to simulate does not fit in them.</summary>
    public static readonly MachineSize[] Sizes = [new(2, 32), new(4, 64), new(8, 128)];

    public static IReadOnlyList<ModelTheorem> All { get; } =
    [
        new("Ram", "steps", 40, [16, 64, 256, 1024]),
        new("ExternalMemory", "external accesses", 3.5, [64, 256, 1024, 4096]),
        new("IdealCache", "misses of the ideal cache", 11, [128, 512, 2048, 8192]),
    ];

    /// <summary>Runs the heapsort at the fault rate B/(cM) that the theorems allow, with c = 16.</summary>
    public RunReport Measure(MachineSize size, int n) => size.Run(Name, n, softFaultRate: size.B / (16.0 * size.M));

    /// <summary>The limit on capsule work: O(1) for the RAM, and O(M/B) for the other two.</summary>
    public long CapsuleWork(MachineSize size) => Name == "Ram" ? 22 : 8 * size.M / size.B;

    public long SourceCost(MachineSize size, int n)
    {
        var source = new SourceMachine(Keys.Make(KeyPattern.Random, n, new Random(n)));
        source.Run(new Heapsort(n));
        return Name switch
        {
            "Ram" => source.Steps,
            "ExternalMemory" => source.Accesses,
            _ => source.IdealMisses(size.B, size.M / size.B),
        };
    }
}
