using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;
using Ppm.Capsules;
using Ppm.Tool.Checking;
using Ppm.Tool.Inspecting;

namespace Ppm.Tool;

/// <summary>The command line of <c>ppm</c>.</summary>
internal static class Commands
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static int Run(string[] args, TextWriter output, TextWriter error)
    {
        Argument<string> file = new("FILE") { Description = "A file of Machine.Open." };
        Option<bool> json = new("--json") { Description = "Write JSON." };
        Command inspect = new("inspect", "Show runs, named arrays, space, processors and call stacks.") { file, json };
        Command check = new("check", "Verify the file's structure.") { file };
        inspect.SetAction(parsed => WithFile(parsed.GetRequiredValue(file), error, view =>
        {
            var inspection = Inspector.Inspect(view);
            output.WriteLine(
                parsed.GetValue(json) ? JsonSerializer.Serialize(inspection, Json) : TextReport.Of(inspection));
        }));
        check.SetAction(
            parsed => WithFile(parsed.GetRequiredValue(file), error, view => output.WriteLine(FileCheck.Run(view))));

        Command root =
            new("ppm", "Looks inside a Ppm file. It never writes, and is safe on a running job.") { inspect, check };
        root.Options.Add(new System.CommandLine.Help.HelpOption { Recursive = true });
        root.Options.Add(new VersionOption());
        var result = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        return result.Invoke(new() { Output = result.Errors.Count > 0 ? error : output, Error = error });
    }

    private static int WithFile(string path, TextWriter error, Action<FileView> action)
    {
        try
        {
            using var view = FileView.Open(path);
            action(view);
            return 0;
        }
        catch (Exception exception) when (exception is PpmException or IOException or ArgumentException)
        {
            error.WriteLine($"ppm: {PrintableText.Escape(exception.Message)}");
            return 1;
        }
    }
}
