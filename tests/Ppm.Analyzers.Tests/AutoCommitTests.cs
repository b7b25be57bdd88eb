using System.Reflection;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Effects;
using Ppm.Analyzers.Tests.Support;

namespace Ppm.Analyzers.Tests;

public class AutoCommitTests
{
    private static readonly int[] Keys = [5, 1, 4, 1, 3, 0];

    /// <summary>The sorts of the corpus, each with the call that sorts all of an array.</summary>
    private static readonly Dictionary<string, string> Sorts = new()
    {
        ["automatic/insertion-sort"] = "MCall(a)",
        ["automatic/bubble-sort"] = "MCall(a)",
        ["automatic/selection-sort"] = "MCall(a)",
        ["automatic/shell-sort"] = "MCall(a)",
        ["automatic/cocktail-sort"] = "MCall(a)",
        ["automatic/swap-is-persistent-too"] = "MCall(a)",
        ["automatic/sort-with-a-local-swap"] = "MCall(a)",
        ["automatic/sort-with-a-comparer"] = "MCall(a)",
        ["automatic/heapsort"] = "SortCall(a)",
        ["automatic/parallel-quicksort"] = "SortCall(a, 0, a.Length - 1)",
        ["automatic/parallel-quicksort-in-one-method"] = "SortCall(a, 0, (int)a.Length)",
        ["automatic/three-way-quicksort"] = "MCall(a, 0, a.Length - 1)",
        ["automatic/quicksort-by-slices"] = "MCall(a)",
        ["automatic/quicksort-with-a-middle-pivot"] = "MCall(a, 0, a.Length - 1)",
        ["automatic/mergesort-in-place-with-a-buffer"] = "MCall(a, m.CreateArray<int>(a.Length), 0, (int)a.Length - 1)",
        ["limits/hoare-quicksort"] = "SortCall(a, 0, a.Length - 1)",
    };

    private static readonly Lazy<Assembly> Compiled = new(() => Compiler.Load(Compiler.Generate(Compiler.Parse(
        from sort in Corpus.Cases
        where Sorts.ContainsKey(sort.Name)
        let host = $"public static void Start(Machine m, PArray<int> a) => m.Run({Sorts[sort.Name]});"
        select (sort.Name, Compiler.InClass(sort.ClassName, sort.Members + host)))).Output));

    public static TheoryData<string> SortNames => [.. Sorts.Keys];

    [Theory]
    [MemberData(nameof(SortNames))]
    public void A_textbook_sort_passes_the_explorer(string name) => Scenarios.AssertPasses(Scenarios.Explore(machine =>
    {
        var keys = machine.CreateArray<int>(Keys);
        Sort(name)(machine, keys);
        return keys.ToArray();
    }));

    [Theory]
    [MemberData(nameof(SortNames))]
    public void A_textbook_sort_sorts_under_faults_with_the_checkers_off(string name)
    {
        var dice = new Random(1);
        int[] values = [.. Enumerable.Range(0, 60).Select(_ => dice.Next(40))];
        using var machine = Machine.Simulate(
            new SimulationOptions { Processors = 3, Seed = 1, SoftFaultRate = 0.03, Checks = CheckLevel.None });
        var keys = machine.CreateArray<int>(values);

        Sort(name)(machine, keys);

        Assert.Equal(values.Order(), keys.ToArray());
        Assert.True(machine.LastRun.SoftFaults > 10);
    }

    [Theory]
    [InlineData("for (long i = 0; i < a.Length; i++) b[i] = a[i];")]
    [InlineData("a[0] = 1; a[0]++; b[a[0]] = 1;")]
    [InlineData("a[0]++; a[0] *= 2;", "a[0]++")]
    [InlineData("int x = a[0], y = a[1], z = b[0]; a[0] = y; a[1] = z; b[0] = x;", "a[0] = y")]
    [InlineData("int x = a[0]; for (long i = 0; i < a.Length; i++) a[i] = x;", "long i = 0")]
    [InlineData("b[0] = a[a[0]++];", "a[0]++")]
    [InlineData("int x = a[0]; if (x > 0) a[0] = 0; else b[0] = 1;", "a[0] = 0")]
    public void It_places_no_more_commits_than_it_must(string body, params string[] places)
    {
        var compilation = Compiler.Parse(Compiler.InClass(
            "Test", $"[Persistent(AutoCommit = true)] static void M(PArray<int> a, PArray<int> b) {{ {body} }}"));
        var tree = compilation.SyntaxTrees[0];
        var method = tree.GetRoot().DescendantNodes().OfType<MethodDeclarationSyntax>().Single();

        var commits = AutoCommitPlanner.Plan(method, compilation.GetSemanticModel(tree), default);

        Assert.Equal(places, commits.Select(site => ((site as ForStatementSyntax)?.Declaration ?? site).ToString()));
    }

    private static Action<Machine, PArray<int>> Sort(string name) =>
        Compiled.Value.GetType(Corpus.Cases.Single(each => each.Name == name).ClassName)!.GetMethod("Start")!
            .CreateDelegate<Action<Machine, PArray<int>>>();
}
