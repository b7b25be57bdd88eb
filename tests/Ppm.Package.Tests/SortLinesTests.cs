using System.Diagnostics;
using System.Text;

namespace Ppm.Package.Tests;

public sealed class SortLinesTests : IDisposable
{
    private static readonly Dictionary<string, byte[]> Inputs = new()
    {
        ["empty"] = [],
        ["one newline"] = [.. "\n"u8],
        ["no last newline"] = [.. "pear\napple\nfig"u8],
        ["CRLF and empty lines"] = [.. "b\r\n\r\n\na\r\na\n\n"u8],
        ["byte-order mark"] = [0xEF, 0xBB, 0xBF, .. "a\nz\nb\n"u8],
        ["not UTF-8"] = [0xC3, 0x28, 10, 0xFF, 10, 0, 10, 0, 0, 10, 97, 0, 10, 97, 10, 0x80, 10],
        ["very long lines"] = Encoding.ASCII.GetBytes(
            $"{new string('x', 3_000_000)}b\nw\n{new string('x', 3_000_000)}a\nx\n"),
    };

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> InputNames => [.. Inputs.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(InputNames))]
    public void The_output_is_that_of_sort_in_the_C_locale(string name)
    {
        File.WriteAllBytes(folder["in"], Inputs[name]);
        Sort().Succeeded();
        AssertSortedAndTidy();
    }

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16", false)]
    public void UTF16_is_refused_by_name(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(folder["in"], [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes("pear\napple\n")]);
        var outcome = Sort();
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("UTF-16", outcome.Error, StringComparison.Ordinal);
        Assert.Equal([folder["in"]], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void Kills_at_ever_later_moments_never_show_a_partial_output()
    {
        WriteManyLines();
        int kills = 0;
        while (SortAndKillAfter(TimeSpan.FromMilliseconds(kills * kills * 8)))
        {
            kills++;
            Assert.True(
                !File.Exists(folder["out"]) || new FileInfo(folder["out"]).Length == new FileInfo(folder["in"]).Length);
        }

        Assert.NotEqual(0, kills);
        AssertSortedAndTidy();
    }

    [Fact]
    public void An_edit_that_keeps_the_size_and_time_is_noticed()
    {
        WriteManyLines();

        // A folder in the way stops the job at its last stage.
        Directory.CreateDirectory(folder["out.partial"]);
        Assert.Equal(1, Sort().ExitCode);
        Directory.Delete(folder["out.partial"]);
        var time = File.GetLastWriteTimeUtc(folder["in"]);
        using (var file = File.OpenWrite(folder["in"]))
        {
            file.WriteByte((byte)'~');
        }

        File.SetLastWriteTimeUtc(folder["in"], time);

        Assert.Contains("has changed", Sort().Succeeded().Error, StringComparison.Ordinal);
        AssertSortedAndTidy();
    }

    private void WriteManyLines()
    {
        var random = new Random(1);
        File.WriteAllLines(
            folder["in"], Enumerable.Range(0, 600_000).Select(_ => $"{random.Next(100)} of {random.NextInt64():x}"));
    }

    private Outcome Sort() => Command.Run(folder.Root, "dotnet", Repository.Sample("SortLines"), "in", "out");

    private bool SortAndKillAfter(TimeSpan delay)
    {
        using var sort = new Command(folder.Root, "dotnet", Repository.Sample("SortLines"), "in", "out");
        var clock = Stopwatch.StartNew();
        if (sort.KillWhen(() => clock.Elapsed > delay))
        {
            return true;
        }

        sort.Wait().Succeeded();
        return false;
    }

    private void AssertSortedAndTidy()
    {
        Assert.Equal([folder["in"], folder["out"]], Directory.GetFiles(folder.Root).Order());
        Command.Run(folder.Root, "sort", "in", "-o", "expected").Succeeded();
        Assert.True(File.ReadAllBytes(folder["expected"]).AsSpan().SequenceEqual(File.ReadAllBytes(folder["out"])));
    }
}
