using System.Diagnostics;
using System.Globalization;

namespace Ppm.Benchmarks.Storage;

/// <summary>This program as a child process that runs one job, so that it can be killed.</summary>
internal sealed class KilledJob : IDisposable
{
    public const string Command = "killed-job";

    private const string Ready = "ready";

    private readonly Process process;

    /// <summary>Starts a job, and waits until it calls <see cref="SayReady"/>.</summary>
    public KilledJob(params object[] arguments)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string[] command =
            ["exec", typeof(KilledJob).Assembly.Location, Command, .. arguments.Select(value => $"{value}")];
        ProcessStartInfo start = new(host, command) { RedirectStandardOutput = true };

        // A killed runtime would leave its debugger's pipes behind.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        process = Process.Start(start)!;
        Check.That(process.StandardOutput.ReadLine() == Ready, "the child has not started its job");
    }

    public static bool IsChild { get; private set; }

    public static int RunAsChild(string[] arguments)
    {
        IsChild = true;
        switch (arguments)
        {
            case [nameof(ReopenBenchmarks), var path, var durability, var forkDepth, var bytes]:
                ReopenBenchmarks.RunJob(path, Enum.Parse<Durability>(durability), Number(forkDepth), Number(bytes));
                return 0;
            case [nameof(KillBenchmarks), var path]:
                KillBenchmarks.RunJob(path);
                return 0;
            default:
                return 1;
        }

        static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
    }

    public static void SayReady() => Console.WriteLine(Ready);

    public static string NewPath() => Path.Join(Path.GetTempPath(), $"benchmark-{Guid.NewGuid():N}.ppm");

    /// <summary>Whether the job ends well within this time.</summary>
    public bool Finishes(int milliseconds) => process.WaitForExit(milliseconds) && process.ExitCode == 0;

    /// <summary>Sends SIGKILL.</summary>
    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
