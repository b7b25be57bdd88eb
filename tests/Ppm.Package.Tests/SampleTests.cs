using System.Diagnostics;

namespace Ppm.Package.Tests;

public sealed class SampleTests
{
    [Fact]
    public void The_quickstart_survives_both_kinds_of_fault()
    {
        string output = Command.Run(Repository.Root, "dotnet", Repository.Sample("Quickstart")).Succeeded().Output;
        Assert.Contains("303 under faults, 303 in plain C#", output, StringComparison.Ordinal);
        Assert.Matches(@"Survived: [1-9]\d* restarts, and the death of [1-3] of 4", output);
    }

    [Fact]
    public void Heat_draws_the_same_picture_after_a_kill()
    {
        using TemporaryFolder whole = new(), killed = new();
        string[] arguments = [Repository.Sample("Heat"), "3001"];
        Command.Run(whole.Root, "dotnet", arguments).Succeeded();

        using (var heat = new Command(killed.Root, "dotnet", arguments))
        {
            var sinceOpen = new Stopwatch();
            heat.KillWhen(() =>
            {
                if (File.Exists(killed["heat-3001.ppm"]))
                {
                    sinceOpen.Start();
                }

                return sinceOpen.ElapsedMilliseconds > 200;
            });
        }

        Command.Run(killed.Root, "dotnet", arguments).Succeeded();

        byte[] picture = File.ReadAllBytes(whole["heat.bmp"]);
        Assert.True(picture.Distinct().Count() > 200);
        Assert.True(picture.AsSpan().SequenceEqual(File.ReadAllBytes(killed["heat.bmp"])));
    }
}
