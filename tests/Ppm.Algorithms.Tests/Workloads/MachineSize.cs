namespace Ppm.Tests;

/// <summary>B and M, in elements of eight bytes.</summary>
internal readonly record struct MachineSize(int B, int M)
{
    /// <summary>Each has M ≥ B², which the bounds of the sorts and matrices assume.</summary>
    public static readonly MachineSize[] All = [new(4, 256), new(8, 512), new(8, 4096), new(32, 4096)];

    public SimulationOptions Options =>
        new() { Processors = 1, BlockBytes = 8 * B, EphemeralBytes = 8 * M, Checks = CheckLevel.None };

    /// <summary>Runs a <see cref="Job"/> on one simulated processor, checks its result, and gives its costs.</summary>
    public RunReport Run(string name, int n, KeyPattern pattern = KeyPattern.Random, double softFaultRate = 0)
    {
        using var machine = Machine.Simulate(Options with { SoftFaultRate = softFaultRate });
        var job = Job.Create(name, machine, n, pattern);
        job.Reset();
        job.Run();
        return job.Output.ToArray().SequenceEqual(job.Expected())
            ? machine.LastRun
            : throw new InvalidOperationException($"{name} is wrong on {n} keys with {this}.");
    }

    public override string ToString() => $"B = {B}, M = {M}";
}
