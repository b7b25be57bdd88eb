using System.Text.Json.Nodes;
using Ppm.Memory;
using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests;

public sealed class ToolTests : FileTest
{
    [Fact]
    public void Inspect_shows_a_running_job_and_then_its_dead_processor()
    {
        using (var machine = Open())
        {
            machine.GetOrCreateArray<double>("input", 1000);
            machine.RunOnce("warm-up", Jobs.FibCall(5));
        }

        using Child child = new("hold", FilePath);
        Assert.True(child.Await("holding"));
        Assert.Matches(
            @"(?s)in use.*VisitAll\(""held"", 16\), running.*Processor 0: live", RunTool("inspect", FilePath).Output);
        Assert.Contains("call stacks are in use", RunTool("check", FilePath).Output);
        child.Kill();
        byte[] before = File.ReadAllBytes(FilePath);

        var json = JsonNode.Parse(RunTool("inspect", "--json", FilePath).Output)!;
        var processor = Assert.Single(json["run"]!["processors"]!.AsArray())!;

        Assert.Equal(
            ("notClosed", "unfinished", "dead"),
            ($"{json["state"]}", $"{json["run"]!["state"]}", $"{processor["state"]}"));
        Assert.Equal(
            """{"name":"input","type":"System.Double","length":1000,"bytes":8000,"isFilled":true}""",
            json["arrays"]![0]!.ToJsonString());
        Assert.Equal("warm-up", $"{json["results"]![0]!["name"]}");
        Assert.Equal((FileLength, 8064), ((long)json["space"]!["file"]!, (long)json["space"]!["arrays"]!));
        Assert.Equal(
            5, processor["stack"]!.AsArray().Count(frame => $"{frame!["method"]}".Contains("Jobs.VisitRange")));
        Assert.Matches(@"at .*Jobs.VisitRange.* in .*Jobs.cs:\d+ \(4 times\)", RunTool("inspect", FilePath).Output);
        Assert.StartsWith("ok", RunTool("check", FilePath).Output);
        Assert.Equal(before, File.ReadAllBytes(FilePath));
    }

    [Fact]
    public async Task Both_commands_succeed_on_a_job_at_full_speed()
    {
        using CancellationTokenSource cancel = new();
        using var machine = Open(processors: 1);
        var run = Start(() => machine.Run(Jobs.FibCall(60), cancel.Token));
        try
        {
            Await(() => machine.LastRun.Capsules > 100);
            for (int look = 0; look < 10; look++)
            {
                Assert.Contains("Fib(60), running", RunTool("inspect", FilePath).Output);
                AssertSound();
            }
        }
        finally
        {
            await cancel.CancelAsync();
        }

        await Assert.ThrowsAsync<OperationCanceledException>(() => run);
    }

    [Fact]
    public void After_a_reboot_the_snapshot_is_shown()
    {
        using (var machine = Open())
        {
            machine.GetOrCreateArray<int>("kept", 1);
        }

        Reboot();
        Assert.Matches("(?s)before a reboot.*\"kept\"", RunTool("inspect", FilePath).Output);
        AssertSound();
    }

    [Fact]
    public void Names_cannot_act_on_a_terminal()
    {
        const string Name = "\u001b[2J\nRun \u202E";
        using var machine = Open();
        machine.GetOrCreateArray<int>(Name, 1);

        Assert.Contains(@"\u001B[2J\u000ARun \u202E", RunTool("inspect", FilePath).Output);
        Assert.Equal(Name, $"{JsonNode.Parse(RunTool("inspect", FilePath, "--json").Output)!["arrays"]![0]!["name"]}");
    }

    [Theory]
    [InlineData(Block.Size, "sizes of the block")]
    [InlineData(Block.PreviousSize, "sizes of the block")]
    [InlineData(Block.Tag, "no valid tag")]
    public void Check_finds_a_damaged_block_in_a_file_that_has_no_checksum(long field, string fault)
    {
        var machine = Open();
        long address = machine.CreateArray<int>(100).Handle.Address;
        machine.Dispose();
        ChangeHeader((disk, header) =>
        {
            (header with { SealedBytes = 0, SealChecksum = 0 }).Write(disk);
            disk.Write(address + field, BitConverter.GetBytes(128L));
        });

        var (exitCode, output, error) = RunTool("check", FilePath);

        Assert.Equal((1, ""), (exitCode, output));
        Assert.Contains(fault, error);
    }

    [Theory]
    [InlineData("inspect", null, "cannot be opened")]
    [InlineData("check", "", "empty")]
    [InlineData("check", "some text", "not a Ppm file")]
    [InlineData("repair", "", "repair")]
    public void Errors_go_to_the_error_stream_with_an_exit_code(string command, string? content, string message)
    {
        if (content is not null)
        {
            File.WriteAllText(FilePath, content);
        }

        var (exitCode, output, error) = RunTool(command, FilePath);

        Assert.Equal((1, ""), (exitCode, output));
        Assert.Contains(message, error);
        Assert.Equal(content is not null, File.Exists(FilePath));
    }
}
