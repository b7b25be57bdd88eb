using System.Text.RegularExpressions;
using Ppm.Package.Tests;

namespace Ppm.Docs.Tests;

public sealed partial class ManualTests
{
    private static readonly string[] Pages =
        ["README.md", .. Directory.GetFiles(Path.Join(Repository.Root, "docs"), "*.md")
            .Select(page => "docs/" + Path.GetFileName(page)).Order()];

    public static TheoryData<string> AllPages => [.. Pages];

    public static IEnumerable<object[]> Examples =>
        Pages.SelectMany(
            page => Fence().Matches(Repository.Read(page)).Select((_, index) => new object[] { page, index }));

    /// <summary>A fence is a whole file, and names after its language the diagnostics that it must get.</summary>
    [Theory]
    [MemberData(nameof(Examples))]
    public async Task An_example_gets_the_diagnostics_that_it_names(string page, int index)
    {
        var fence = Fence().Matches(Repository.Read(page))[index];
        var (ids, messages) = await UserCompiler.DiagnoseAsync(fence.Groups["code"].Value);
        var expected = fence.Groups["ids"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries).Order();
        Assert.True(expected.SequenceEqual(ids), $"Expected [{fence.Groups["ids"]}], got:\n{messages}");
    }

    [Theory]
    [MemberData(nameof(AllPages))]
    public void Links_lead_to_files(string page) => Assert.DoesNotContain(
        Link().Matches(Fence().Replace(Repository.Read(page), "")).Select(link => link.Groups["target"].Value),
        target => !Path.Exists(Path.Join(Repository.Root, Path.GetDirectoryName(page), target)));

    [GeneratedRegex(@"^```csharp(?<ids>[^\n]*)\n(?<code>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\]\((?<target>[^):# ]+)(#[^)]*)?\)")]
    private static partial Regex Link();
}
