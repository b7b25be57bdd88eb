using System.IO.Compression;

namespace Ppm.Storage.Tests.Fixtures;

/// <summary>
/// The program of format-1.ppm.gz, which every later version must resume. It shares no code with other tests, so that
/// only a change of the format can stop that. Keep its names and boundaries; docs/format.md says how the file is made.
/// </summary>
internal static partial class FormatOne
{
    public const int Length = 64;

    public static Action<long>? OnVisit { get; set; }

    public static PArray<Tally> TalliesOf(Machine machine) => machine.GetOrCreateArray<Tally>("tallies", Length);

    public static string Greeting(Machine machine) => machine.RunOnce("greeting", GreetCall("format 1"));

    public static string Run(Machine machine) => machine.RunOnce("total", TotalCall(TalliesOf(machine), "total"));

    /// <summary>Writes a file whose run is suspended in a fork, with a stolen branch that is half done.</summary>
    public static void Write(string archive)
    {
        string path = Path.GetTempFileName();
        using (var machine = Machine.Open(path, new() { Processors = 2 }))
        {
            using Barrier bothBranches = new(2);
            OnVisit = index =>
            {
                if (index is 20 or 40)
                {
                    bothBranches.SignalAndWait();
                    throw new TimeoutException();
                }
            };
            Greeting(machine);
            Assert.Throws<TimeoutException>(() => Run(machine));
        }

        using (Disk disk = new(path, FileAccess.ReadWrite))
        {
            (FileHeader.Read(disk, isLocked: false) with { BootId = Guid.Empty }).Write(disk);
        }

        using GZipStream zipped = new(File.Create(archive), CompressionLevel.SmallestSize);
        zipped.Write(File.ReadAllBytes(path));
        File.Delete(path);
    }

    [Persistent]
    private static string Greet(string name)
    {
        Visit(-1);
        return $"Hello, {name}";
    }

    [Persistent]
    private static string Total(PArray<Tally> tallies, string label)
    {
        var scale = PArray.Scratch<long>(1);
        scale[0] = 1000;
        Fork.For(0, tallies.Length, index => Count(tallies, index));
        return $"{label} {scale[0] * tallies.Length}";
    }

    [Persistent]
    private static void Count(PArray<Tally> tallies, long index)
    {
        var before = tallies[index];
        Visit(index);
        tallies[index] = new(before.Visits + 1, index * index);
    }

    [Commit]
    private static void Visit(long index) => OnVisit?.Invoke(index);

    internal readonly record struct Tally(int Visits, long Square);
}
