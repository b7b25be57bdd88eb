using System.Diagnostics;

namespace Ppm.Package.Tests;

internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}\n{Output}\n{Error}");
        return this;
    }
}

/// <summary>A child process, killed on disposal if it is still running.</summary>
internal sealed class Command : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> error;

    public Command(string folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The test host's own build settings must not leak into a user's build, nor build nodes keep the pipes open.
        foreach (string name in start.Environment.Keys.Where(IsBuildSetting).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["LC_ALL"] = "C";
        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        error = process.StandardError.ReadToEndAsync();
    }

    public bool HasExited => process.HasExited;

    public static Outcome Run(string folder, string program, params string[] arguments)
    {
        using var command = new Command(folder, program, arguments);
        return command.Wait();
    }

    public Outcome Wait()
    {
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(8)), $"{process.StartInfo.FileName} hangs.");
        return new(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>Kills the process as soon as a condition holds. False if it ended first.</summary>
    public bool KillWhen(Func<bool> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!HasExited && !condition())
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(3), "The moment to kill never came.");
            Thread.Sleep(1);
        }

        process.Kill();
        return Wait().ExitCode == 128 + 9;
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    private static bool IsBuildSetting(string name) =>
        name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase) || name == "Configuration";
}
