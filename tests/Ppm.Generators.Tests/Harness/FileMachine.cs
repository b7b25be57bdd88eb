namespace Ppm.Generators.Tests.Harness;

/// <summary>One real thread on a temporary file: no capsule runs twice, and a commit falls straight through.</summary>
public sealed class FileMachine : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ppm-");

    public FileMachine() => Machine = Machine.Open(
        Path.Combine(folder.FullName, "test.ppm"),
        new() { Processors = 1, Durability = Durability.Process, MaxBytes = 16 << 20 });

    public Machine Machine { get; }

    public void Dispose()
    {
        Machine.Dispose();
        folder.Delete(recursive: true);
    }
}
