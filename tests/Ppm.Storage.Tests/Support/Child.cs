using System.Diagnostics;

namespace Ppm.Storage.Tests.Support;

/// <summary>This assembly as a process of its own; see <see cref="Program"/>. Disposal kills it.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process process;
    private readonly Timer watchdog;

    public Child(params string[] args) : this(shellPrefix: null, args)
    {
    }

    private Child(string? shellPrefix, string[] args)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string[] command = [host, "exec", typeof(Child).Assembly.Location, .. args];
        command = shellPrefix is null ? command : ["sh", "-c", $"{shellPrefix}; exec \"$@\"", "sh", .. command];
        ProcessStartInfo start =
            new(command[0], command[1..]) { RedirectStandardInput = true, RedirectStandardOutput = true };

        // A killed runtime would leave its debugger's pipes behind, and its double mapping of code needs a huge file.
        start.Environment["DOTNET_EnableDiagnostics"] = start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        process = Process.Start(start)!;
        watchdog = new(_ => process.Kill(), null, Patience, Timeout.InfiniteTimeSpan);
    }

    public List<string> Lines { get; } = [];

    public bool HasExited => process.HasExited;

    public TimeSpan ProcessorTime
    {
        get
        {
            process.Refresh();
            return process.TotalProcessorTime;
        }
    }

    public static Child AfterShellCommand(string command, params string[] args) => new(command, args);

    /// <summary>Reads the output up to a line. False if the process ends first.</summary>
    public bool Await(string wanted)
    {
        while (!Lines.Contains(wanted) && process.StandardOutput.ReadLine() is { } line)
        {
            Lines.Add(line);
        }

        return Lines.Contains(wanted);
    }

    public void GoOn() => process.StandardInput.WriteLine();

    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {process.Id}"]);
        kill.WaitForExit();
    }

    /// <summary>Sends SIGKILL. False if the program had ended by itself.</summary>
    public bool Kill()
    {
        process.Kill();
        process.WaitForExit();
        bool isDone = Await("done");
        Assert.True(isDone || process.ExitCode == 128 + 9, $"The child exited with {process.ExitCode}.");
        return !isDone;
    }

    public void Dispose()
    {
        watchdog.Dispose();
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
