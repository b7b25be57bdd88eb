using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Ppm.Package.Tests;

[Collection(nameof(PackedFolder))]
public sealed class PackageTests(PackedFolder packed)
{
    private const string Acceptance = "tests/Ppm.Package.Tests/Acceptance/";

    [Fact]
    public void One_package_holds_the_runtime_and_the_compiler_parts_and_another_the_tool()
    {
        Assert.Equal(
            ["Ppm.0.1.0.nupkg", "Ppm.Tool.0.1.0.nupkg"],
            Directory.GetFiles(packed.Packages).Select(Path.GetFileName).Order());
        using var package = ZipFile.OpenRead(Path.Join(packed.Packages, "Ppm.0.1.0.nupkg"));
        Assert.Subset(
            package.Entries.Select(entry => entry.FullName).ToHashSet(),
            new HashSet<string>
            {
                "README.md",
                "LICENSE",
                "docs/PPM001.md",
                "lib/net10.0/Ppm.Runtime.dll",
                "lib/net10.0/Ppm.Runtime.xml",
                "analyzers/dotnet/cs/Ppm.Analysis.dll",
                "analyzers/dotnet/cs/Ppm.Analyzers.dll",
                "analyzers/dotnet/cs/Ppm.CodeFixes.dll",
                "analyzers/dotnet/cs/Ppm.Generators.dll",
            });
        using var manifest = new StreamReader(package.GetEntry("Ppm.nuspec")!.Open());
        Assert.DoesNotContain("<dependency ", manifest.ReadToEnd(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_first_program_builds_with_no_warning_and_survives_faults()
    {
        string project = packed.NewProject("First", ("Program.cs", Repository.Read(Acceptance + "first-run.cs.txt")));
        Assert.Empty(PackedFolder.DiagnosticsOf(Command.Run(project, "dotnet", "build").Succeeded()));
        Assert.StartsWith("50 seeds right", Command.Run(project, "dotnet", "run", "--no-build")
            .Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Each_acceptance_case_gets_its_verdict()
    {
        var cases = Repository.Read(Acceptance + "diagnostics.txt").Split("//# ").Skip(1)
            .Select(section => section.Split('\n', 2))
            .Select(parts => (File: parts[0].Split(' ')[0] + ".cs", Verdict: parts[0].Split(' ')[1], Body: parts[1]))
            .ToList();
        string project = packed.NewProject("Verdicts", [
            ("Program.cs", "return 0;"),
            .. cases.Select(
                (each, index) => (each.File, $"using Ppm;\nstatic partial class Case{index}\n{{\n{each.Body}}}\n"))]);

        var found = PackedFolder.DiagnosticsOf(Command.Run(project, "dotnet", "build"));

        Assert.Equal(9, cases.Count);
        Assert.Equal(
            cases.Select(each => $"{each.File} {each.Verdict}"),
            cases.Select(each => $"{each.File} {string.Join(',', found[each.File].DefaultIfEmpty("clean"))}"));
    }

    [Fact]
    public void The_quickstart_runs_when_published_with_native_AOT()
    {
        string project = packed.NewProject("Native", ("Program.cs", Repository.Read("samples/Quickstart/Program.cs")));
        var publish = Command.Run(
            project,
            "dotnet",
            "publish",
            "-r",
            RuntimeInformation.RuntimeIdentifier,
            "-p:PublishAot=true",
            "-o",
            "out");
        Assert.Empty(PackedFolder.DiagnosticsOf(publish.Succeeded()));
        Assert.Contains("303 under faults", Command.Run(project, Path.Join(project, "out", "Native"))
            .Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_installed_tool_inspects_a_job_that_was_killed_half_way()
    {
        string project = packed.NewProject("Killed", ("Program.cs", """
            using Ppm;

            using var machine = Machine.Open("job.ppm");
            machine.Run(Job.CountCall(machine.GetOrCreateArray<long>("steps", 10)));

            static partial class Job
            {
                [Persistent]
                public static void Count(PArray<long> steps)
                {
                    for (long i = 0; i < steps.Length; i++) steps[i] = Step(i);
                }

                [Commit]
                static long Step(long i)
                {
                    if (i == 5) System.Diagnostics.Process.GetCurrentProcess().Kill();
                    return i;
                }
            }
            """));
        Assert.NotEqual(0, Command.Run(project, "dotnet", "run").ExitCode);
        Command.Run(
            project, "dotnet", "tool", "install", "Ppm.Tool", "--tool-path", "tools", "--source", packed.Packages)
            .Succeeded();
        string tool = Path.Join(project, "tools", "ppm");

        string report = Command.Run(project, tool, "inspect", "job.ppm").Succeeded().Output;

        Assert.Contains("Job.Count", report, StringComparison.Ordinal);
        Assert.Contains("steps", report, StringComparison.Ordinal);
        using var json = JsonDocument.Parse(
            Command.Run(project, tool, "inspect", "job.ppm", "--json").Succeeded().Output);
        Assert.Equal(JsonValueKind.Object, json.RootElement.ValueKind);
        Command.Run(project, tool, "check", "job.ppm").Succeeded();
    }
}
