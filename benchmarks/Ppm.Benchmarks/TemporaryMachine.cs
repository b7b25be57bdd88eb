namespace Ppm.Benchmarks;

/// <summary>A machine on a new file in the temporary folder, which disposal deletes.</summary>
internal sealed class TemporaryMachine : IDisposable
{
    /// <param name="durability">The machine's durability.</param>
    /// <param name="processors">All cores by default.</param>
    public TemporaryMachine(Durability durability = Durability.Process, int? processors = null) =>
        Machine = Machine.Open(
            Path, new() { Durability = durability, Processors = processors ?? Environment.ProcessorCount });

    public string Path { get; } = System.IO.Path.Join(
        System.IO.Path.GetTempPath(), $"benchmark-{Guid.NewGuid():N}.ppm");

    public Machine Machine { get; }

    public void Dispose()
    {
        Machine.Dispose();
        File.Delete(Path);
    }
}
