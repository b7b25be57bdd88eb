using System.Globalization;
using Microsoft.CodeAnalysis;
using Ppm.Analyzers.Tests.Support;

namespace Ppm.Analyzers.Tests;

public class MessageTests
{
    [Theory]
    [InlineData(
        "int old = c.Value;\nc.Value = old + 1;",
        "'c' is read at line 3 and then written here, in one capsule: after a restart the read would see the new value",
        "c.Value = old + 1",
        "c.Value")]
    [InlineData(
        "Bump(c);",
        "'c' is read and then written by this call, in one capsule",
        "Bump(c)",
        "cell.Value",
        "cell.Value++")]
    [InlineData(
        "a[0] = c.Cas(0, 1) ? 1 : 0;", "The result of a CAS on 'c' is read here: a fault loses it", "c.Cas(0, 1)")]
    [InlineData(
        "Fork.Join(() => { a[0] = c.Value; },\n() => { c.Value = 1; });",
        "'c' is written here, and read at line 3 in a parallel branch",
        "c.Value = 1",
        "c.Value")]
    [InlineData(
        "int at = c.ReadRacy();\na[at] = 1;",
        "'c' has a racy read at line 3 that decides whether or where 'a' is written: a restart could",
        "a[at] = 1",
        "c.ReadRacy()")]
    [InlineData(
        "a[0] = Year();",
        "'DateTime.Now' reads the clock, and this call reaches it: a restarted",
        "Year()",
        "DateTime.Now")]
    public async Task A_message_names_the_data_and_points_at_each_access(
        string body, string start, params string[] places)
    {
        var diagnostic = Assert.Single(await Compiler.DiagnosticsOfAsync($$"""
            [Persistent] static void M(PArray<int> a, PCell<int> c) {
            {{body}} }
            static void Bump(PCell<int> cell) => cell.Value++;
            static int Year() => DateTime.Now.Year;
            """));

        Assert.StartsWith(start, diagnostic.GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
        Assert.Equal(places, diagnostic.AdditionalLocations.Prepend(diagnostic.Location).Select(TextAt));
    }

    [Fact]
    public void Each_rule_links_to_a_page_with_a_faulty_example_a_repaired_one_and_its_blind_spots() =>
        Assert.All(Compiler.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics), rule =>
        {
            Assert.EndsWith($"docs/{rule.Id}.md", rule.HelpLinkUri, StringComparison.Ordinal);
            string page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", $"{rule.Id}.md"));
            Assert.Contains($"```csharp {rule.Id}\n", page, StringComparison.Ordinal);
            Assert.Contains("```csharp\n", page, StringComparison.Ordinal);
            Assert.Contains("## Blind spots", page, StringComparison.Ordinal);
        });

    private static string TextAt(Location location) => location.SourceTree!.GetText().ToString(location.SourceSpan);
}
