namespace Ppm.Simulation.Tests;

/// <summary>Runs the programs of <see cref="Buggy"/> and <see cref="Twins"/>, which all take one array.</summary>
internal static class Sample
{
    private static readonly string[] BuggyLines = ReadLines("Buggy.cs");

    public static TheoryData<string> NamesIn(Type programs) =>
        [.. programs.GetMethods().Where(method => method.IsDefined(typeof(PersistentAttribute), false))
            .Select(method => method.Name)];

    /// <summary>Returns the result and the array, less element 0, where some programs leave a winner's id.</summary>
    public static Func<Machine, object> Of(Type programs, string name) => machine =>
    {
        var data = machine.GetOrCreateArray<long>("data", 16);
        for (int index = 0; index < data.Length; index++)
        {
            data[index] = name == nameof(Buggy.SortInPlace) ? 16 - index : index;
        }

        object? result = null;
        switch (programs.GetMethod($"{name}Call")!.Invoke(null, [data]))
        {
            case PersistentCall<long> call:
                result = machine.Run(call);
                break;
            case PersistentCall<bool> call:
                result = machine.Run(call);
                break;
            case var call:
                machine.Run((PersistentCall)call!);
                break;
        }

        return (result, data.Slice(1, 15));
    };

    /// <summary>Asserts that a text names every line of Buggy.cs whose comment holds a marker.</summary>
    public static void AssertNamesLines(string marker, string text)
    {
        int[] lines = [.. BuggyLines.Index()
            .Where(line => line.Item.Split(" // ") is [_, var markers] && markers.Split(", ").Contains(marker))
            .Select(line => line.Index + 1)];
        Assert.NotEmpty(lines);
        Assert.All(lines, line => Assert.Matches($@"Buggy\.cs:{line}\b", text));
    }

    private static string[] ReadLines(string resource)
    {
        using var reader = new StreamReader(typeof(Sample).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd().Split('\n');
    }
}
