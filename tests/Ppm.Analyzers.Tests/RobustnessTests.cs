using Microsoft.CodeAnalysis.CSharp;
using Ppm.Analyzers.Tests.Support;

namespace Ppm.Analyzers.Tests;

public class RobustnessTests
{
    private const string Entry = "[Persistent] static void M(PArray<int> a, long i) => H0(a, i);";

    [Theory]
    [InlineData("a[i]++", "PPM001")]
    [InlineData("a[i] = a[i + 1]", "")]
    [InlineData("Console.WriteLine(i)", "PPM005")]
    public async Task The_end_of_a_chain_of_5000_helpers_is_seen(string last, string ids) => Assert.Equal(
        ids,
        await IdsAsync(Entry + Repeat(5000, k => $"static void H{k}(PArray<int> a, long i) => H{k + 1}(a, i + 1);")
            + $"static void H5000(PArray<int> a, long i) => {last};"));

    [Fact]
    public async Task A_ring_of_300_helpers_that_call_each_other_comes_to_an_end() => Assert.Equal(
        "PPM001",
        await IdsAsync(Entry + Repeat(300, k =>
            $"static void H{k}(PArray<int> a, long i) {{ if (i > 0) H{(k + 1) % 300}(a, i - 1); else {(k == 7 ? "a[0]++" : $"H{k / 2}(a, 9)")}; }}")));

    [Fact]
    public async Task Helpers_that_double_their_calls_at_each_of_60_levels_do_not_double_the_work() => Assert.Equal(
        "",
        await IdsAsync(Entry + Repeat(
            60, k => $"static void H{k}(PArray<int> a, long i) {{ H{k + 1}(a, 2 * i); H{k + 1}(a, 2 * i + 1); }}")
            + "static void H60(PArray<int> a, long i) => a[i] = 1;"));

    [Theory]
    [InlineData("if (a[{0}] > i) i += {0};", "", 500)]
    [InlineData("if (i == {0}) a[{0}] = 1; else", "", 300)]
    [InlineData("for (long k{0} = i; k{0} < a.Length; k{0}++) {{", "}", 40)]
    [InlineData("try {{ i += a[{0}]; }} finally {{", "}", 12)]
    public async Task A_long_or_deep_method_keeps_its_conflict(
        string opening, string closing, int count) => Assert.Equal(
        "PPM001",
        await IdsAsync(Entry + "static void H0(PArray<int> a, long i) {"
            + Repeat(count, k => string.Format(null, opening, k)) + " a[i]++;" + Repeat(count, _ => closing) + "}"));

    /// <summary>Code as it is while somebody types: with a token missing, doubled or out of place.</summary>
    [Fact]
    public async Task A_property_without_accessors_hides_no_conflict() => Assert.Equal(
        "PPM001",
        await IdsAsync("struct S { public ref int P { } } [Persistent] static void M(S s, PCell<int> c) { s.P = 1; c.Value++; }"));

    [Fact]
    public async Task Broken_code_crashes_no_analyzer_and_no_generator()
    {
        var dice = new Random(1);
        var files = Enumerable.Range(0, Scenarios.IsDeep ? 6000 : 300).Select(index =>
        {
            var tokens = SyntaxFactory.ParseTokens(Corpus.Cases[dice.Next(Corpus.Cases.Count)].Members)
                .Select(token => token.ToFullString()).ToList();
            for (int slips = dice.Next(1, 3); slips > 0; slips--)
            {
                tokens[dice.Next(tokens.Count)] = dice.Next(2) == 0 ? " " : tokens[dice.Next(tokens.Count)] + " ";
            }

            return ($"Broken{index}", Compiler.InClass($"Broken{index}", string.Concat(tokens)));
        });

        foreach (var chunk in files.Chunk(100))
        {
            var (output, generated) = Compiler.Generate(Compiler.Parse(chunk));
            var crashes = generated.Concat(await Compiler.AnalyzeAsync(output))
                .Where(each => each.Id is "AD0001" or "CS8785").Take(2).ToList();
            Assert.True(crashes is [], string.Join('\n', crashes.Select(crash => $"{crash} {crash.Descriptor.Description}")));
        }
    }

    private static string Repeat(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static async Task<string> IdsAsync(string members)
    {
        var found = await Compiler.AnalyzeAsync(Compiler.Parse(Compiler.InClass("Test", members)));
        return string.Join(' ', found.Select(diagnostic => diagnostic.Id).Distinct().Order());
    }
}
