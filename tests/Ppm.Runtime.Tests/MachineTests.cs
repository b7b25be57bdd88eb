namespace Ppm.Runtime.Tests;

public enum MachineKind
{
    Simulated,
    File,
}

/// <summary>Opens machines of either kind for a test, and cleans up after it.</summary>
public abstract class MachineTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ppm-");
    private readonly List<Machine> machines = [];

    public static TheoryData<MachineKind> Kinds => [MachineKind.Simulated, MachineKind.File];

    public void Dispose()
    {
        machines.ForEach(machine => machine.Dispose());
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    protected Machine Open(MachineKind kind, int seed = 1)
    {
        machines.Add(kind == MachineKind.File
            ? Machine.Open(
                Path.Join(folder.FullName, $"{machines.Count}.ppm"),
                new() { Processors = 3, Durability = Durability.Process, MaxBytes = 64 << 20 })
            : Machine.Simulate(new() { Processors = 3, Seed = seed, SoftFaultRate = 0.01, HardFaultRate = 0.0005 }));
        return machines[^1];
    }
}
