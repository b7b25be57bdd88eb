using Microsoft.CodeAnalysis;
using Ppm.Analyzers.Tests.Support;

namespace Ppm.Analyzers.Tests;

public class CorpusTests
{
    private static readonly Lazy<Task<ILookup<string?, Diagnostic>>> Verdicts = new(async () =>
    {
        var files = Corpus.Cases.Select(each => (each.Name, Compiler.InClass(each.ClassName, each.Members)));
        var (_, diagnostics) = await Compiler.BuildAsync(Compiler.Parse(files));
        return diagnostics.ToLookup(diagnostic => (string?)diagnostic.Location.GetMappedLineSpan().Path);
    });

    public static TheoryData<string> Names => [.. Corpus.Cases.Select(each => each.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_case_gets_exactly_its_verdict(string name)
    {
        var found = (await Verdicts.Value)[name].ToList();

        string[] expected = Corpus.Cases.Single(each => each.Name == name).Ids;
        Assert.True(
            found.Select(diagnostic => diagnostic.Id).Distinct().Order().SequenceEqual(expected),
            $"Expected [{string.Join(' ', expected)}], but got:\n{string.Join('\n', found)}");
    }

    [Fact]
    public async Task Nothing_is_reported_outside_the_cases()
    {
        var strays = (await Verdicts.Value).Where(file => Corpus.Cases.All(each => each.Name != file.Key));

        Assert.Equal(
            "", string.Join('\n', strays.SelectMany(file => file).Select(d => $"{d} {d.Descriptor.Description}")));
    }

    [Fact]
    public void The_corpus_is_large_and_half_of_it_is_correct_code()
    {
        var judged = Corpus.Cases.Where(each => !each.Name.StartsWith("limits/", StringComparison.Ordinal)).ToList();

        Assert.True(judged.Count(each => each.Ids.Length > 0) >= 150);
        Assert.InRange(judged.Count(each => each.Ids.Length == 0) / (double)judged.Count, 0.5, 0.65);
    }
}
