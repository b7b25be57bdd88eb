using System.Diagnostics;
using System.Runtime.CompilerServices;
using Ppm.Capsules;

namespace Ppm.Simulation;

/// <summary>A line of the user's source.</summary>
internal sealed record SourceLine(string File, int Number)
{
    private static readonly string RuntimeFolder = FolderOfThisFile()[..^"Simulation/".Length];

    /// <summary>The innermost caller outside the runtime, or null if the program has no symbols.</summary>
    public static SourceLine? OfCaller() => InnermostOf(new(fNeedFileInfo: true));

    /// <summary>The same, for where an exception was thrown.</summary>
    public static SourceLine? OfThrower(Exception exception) => InnermostOf(new(exception, fNeedFileInfo: true));

    public override string ToString() =>
        $"{PrintableText.Escape(File[(File.LastIndexOfAny(['/', '\\']) + 1)..])}:{Number}";

    private static SourceLine? InnermostOf(StackTrace stack)
    {
        foreach (var frame in stack.GetFrames())
        {
            string? file = frame.GetFileName();
            if (file is not null && IsInRuntime(file, "Capsules") && file.Contains("CapsuleContext.cs"))
            {
                // Beyond the capsule lie only the scheduler and the host.
                return null;
            }

            bool isUsers = file is not null
                && (!IsInRuntime(file, "") || IsInRuntime(file, "Algorithms") || IsInRuntime(file, "Models"));
            if (isUsers && frame.GetFileLineNumber() > 0)
            {
                return file!.EndsWith(".g.cs", StringComparison.Ordinal) ? null : new(file, frame.GetFileLineNumber());
            }
        }

        return null;
    }

    private static bool IsInRuntime(string file, string folder) =>
        file.StartsWith(RuntimeFolder + folder, StringComparison.Ordinal);

    private static string FolderOfThisFile([CallerFilePath] string path = "") => path[..^"SourceLine.cs".Length];
}
