using Ppm;

namespace SortLines;

/// <summary>
/// The stages of a sort. Each has a name in the job's file, so a new start passes over the finished ones.
/// </summary>
internal static class SortJob
{
    public static void Run(string inputPath, string outputPath, ProgressBar bar)
    {
        if (Directory.Exists(outputPath))
        {
            throw new IOException($"The output {outputPath} is a folder. Name a file.");
        }

        string jobPath = outputPath + ".ppm";
        using var input = InputFile.Open(inputPath);
        while (!TryRun(input, outputPath, jobPath, bar))
        {
            bar.Say("The input has changed since the last run, so the sort starts again.");
            File.Delete(jobPath);
        }

        File.Delete(jobPath);
    }

    private static bool TryRun(InputFile input, string outputPath, string jobPath, ProgressBar bar)
    {
        bool isResuming = File.Exists(jobPath);

        using var machine = Machine.Open(jobPath, new() { Progress = bar });
        var length = machine.GetOrCreateArray<long>("text length", 1, empty => empty[0] = input.TextLength);
        if (length[0] != input.TextLength)
        {
            return false;
        }

        bar.Begin(Stage.Reading);
        bool isFresh = false;
        var text = machine.GetOrCreateArray<byte>("text", input.TextLength, empty =>
        {
            input.CopyTo(empty, bar.Advance);
            isFresh = true;
        });
        if (!isFresh && !input.Matches(text, bar.Advance))
        {
            return false;
        }

        if (isResuming)
        {
            bar.Say("Resuming.");
        }

        bar.Begin(Stage.Splitting);
        var lines = machine.RunOnce("split", Lines.SplitCall(text));

        bar.Begin(Stage.Sorting);
        var sorted = machine.RunOnce("sort", Lines.SortCall(text, lines));

        bar.Begin(Stage.Joining);
        var result = machine.RunOnce("join", Lines.JoinCall(text, sorted));

        bar.Begin(Stage.Writing);
        OutputFile.Publish(result, outputPath, bar.Advance);
        return true;
    }
}
