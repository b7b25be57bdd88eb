using Ppm.Capsules;

namespace Ppm.Tool.Inspecting;

/// <summary>An <see cref="Inspection"/> for a person. Nothing from the file can act on the terminal.</summary>
internal static class TextReport
{
    private static readonly string[] Units = ["KiB", "MiB", "GiB", "TiB"];

    public static string Of(Inspection file) =>
        string.Join(Environment.NewLine, LinesOf(file).Select(PrintableText.Escape));

    private static IEnumerable<string> LinesOf(Inspection file)
    {
        var space = file.Space;
        yield return $"File      format {file.Format}, " + file.State switch
        {
            FileState.InUse => "in use",
            FileState.Closed => "closed",
            FileState.NotClosed => "not closed by its last writer",
            _ => "from before a reboot: this shows the snapshot that it goes on from",
        };
        yield return file.SnapshotTakenAt is { } time
            ? $"Snapshot  {Size(space.Snapshot)}, taken {time:u}"
            : "Snapshot  none";
        yield return $"Space     file {Size(space.File)}, memory {Size(space.Capacity)}: arrays {Size(space.Arrays)}, "
            + $"closures and scratch {Size(space.Run)}, catalog {Size(space.Catalog)}, free {Size(space.Free)}";
        foreach (var array in file.Arrays)
        {
            yield return $"Array     \"{array.Name}\": {array.Length} of {array.Type}, {Size(array.Bytes)}{(array.IsFilled ? "" : ", not filled yet")}";
        }

        foreach (var result in file.Results)
        {
            yield return $"Result    \"{result.Name}\": {result.Call}, finished";
        }

        yield return file.Run is { } run
            ? $"Run       {(run.Name is null ? "" : $"\"{run.Name}\": ")}{run.Call}, {Word(run.State)}"
            : "Run       none";
        foreach (string line in (file.Run?.Processors ?? []).SelectMany(LinesOf))
        {
            yield return line;
        }
    }

    private static IEnumerable<string> LinesOf(ProcessorInfo processor)
    {
        yield return $"  Processor {processor.Index}: {Word(processor.State)}" + processor.Stack switch
        {
            null => ", its stack changes too fast to read",
            [] => ", idle",
            _ => "",
        };
        var stack = processor.Stack ?? [];
        for (int index = 0; index < stack.Length;)
        {
            var frame = stack[index];
            int repeats = stack.Skip(index).TakeWhile(frame.Equals).Count();
            yield return $"    at {frame.Method}{(frame.File.Length == 0 ? "" : $" in {frame.File}:{frame.Line}")}{(repeats > 1 ? $" ({repeats} times)" : "")}";
            index += repeats;
        }

        if (processor.IsStackTruncated)
        {
            yield return "    and more";
        }
    }

    private static string Word(Enum state) => state.ToString().ToLowerInvariant();

    private static string Size(long? bytes)
    {
        int unit = Math.Min(Units.Length, (int)long.Log2(Math.Max(1, bytes ?? 0)) / 10);
        return bytes is null ? "unknown" : unit == 0 ? $"{bytes} bytes"
            : $"{bytes / Math.Pow(1024, unit):0.#} {Units[unit - 1]}";
    }
}
