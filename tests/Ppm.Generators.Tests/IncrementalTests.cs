using Microsoft.CodeAnalysis;
using Ppm.Generators.Tests.Harness;

namespace Ppm.Generators.Tests;

public sealed class IncrementalTests
{
    private static readonly string[] Sources =
    [
        "static partial class A { [Persistent] public static int M(int n) => B.M(n) + 1; }",
        "static partial class B { [Persistent] public static int M(int n) => C.M(n) + 2; static int Helper() => 7; }",
        "static partial class C { [Persistent] public static int M(int n) => Fork.Join(() => n, () => 3).Item1; }",
    ];

    [Theory]
    [InlineData("+ 2", "+ C.M(n)", "B")]
    [InlineData("+ 2;", "+ 2; [Persistent] static void Added() { }", "B")]
    [InlineData("static partial class B", "\n\nstatic partial class B", "B")]
    [InlineData("=> 7", "=> 8", "")]
    public void An_edit_regenerates_only_its_own_type(string before, string after, string regenerated)
    {
        var trees = Sources.Select((source, i) => Build.Parse(source, $"File{i}.cs")).ToList();
        var build = new Build(Build.Compile(trees));
        var edited = Build.Parse(Sources[1].Replace(before, after, StringComparison.Ordinal), "File1.cs");

        var result = build.Driver.RunGenerators(build.Input.ReplaceSyntaxTree(trees[1], edited))
            .GetRunResult().Results[0];

        var changed = result.TrackedSteps[PersistentGenerator.FilesStep]
            .SelectMany(step => step.Outputs)
            .Select((output, index) => IsKept(output.Reason) ? "" : result.GeneratedSources[index].HintName[..1]);
        var emitted = result.TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs);
        Assert.Equal(regenerated, string.Concat(changed));
        Assert.Equal(regenerated.Length, emitted.Count(output => !IsKept(output.Reason)));
    }

    [Fact]
    public void The_output_does_not_depend_on_the_order_of_files()
    {
        var trees = Sources.Append("static partial class A { [Persistent] static void N() { } }")
            .Select((source, i) => Build.Parse(source, $"File{i}.cs"))
            .ToList();

        Assert.Equal(TextOf(trees), TextOf(Enumerable.Reverse(trees)));

        static IEnumerable<string> TextOf(IEnumerable<SyntaxTree> files) =>
            new Build(Build.Compile(files)).Files.Select(file => file.HintName + file.SourceText);
    }

    private static bool IsKept(IncrementalStepRunReason reason) =>
        reason is IncrementalStepRunReason.Cached or IncrementalStepRunReason.Unchanged;
}
