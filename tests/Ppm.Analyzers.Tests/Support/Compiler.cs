using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Generators.Summaries;

namespace Ppm.Analyzers.Tests.Support;

/// <summary>Builds source as a project with the package would: generators first, then analyzers.</summary>
internal static class Compiler
{
    public const string Usings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;"
        + "global using System.Numerics; global using System.Threading; global using System.Threading.Tasks; global using Ppm;";

    public static ImmutableArray<MetadataReference> References { get; } =
        [.. Net100.References.All, MetadataReference.CreateFromFile(typeof(Machine).Assembly.Location)];

    public static ImmutableArray<DiagnosticAnalyzer> Analyzers { get; } =
        Instances<DiagnosticAnalyzer>(typeof(RaceAnalyzer));

    /// <summary>The members as the body of a class of that name.</summary>
    public static string InClass(string name, string members) =>
        $"public static partial class {name} {{\n{members}\n}}";

    public static CSharpCompilation Parse(
        IEnumerable<(string Path, string Text)> files, OutputKind kind = OutputKind.DynamicallyLinkedLibrary) =>
        CSharpCompilation.Create(
            $"Test{Guid.NewGuid():N}",
            files.Append(("Usings", Usings)).Select(file => CSharpSyntaxTree.ParseText(file.Item2, path: file.Item1)),
            References,
            new CSharpCompilationOptions(kind, allowUnsafe: true));

    public static CSharpCompilation Parse(string text) => Parse([("Test", text)]);

    public static (Compilation Output, ImmutableArray<Diagnostic> Diagnostics) Generate(Compilation input)
    {
        CSharpGeneratorDriver.Create([.. Instances<IIncrementalGenerator>(typeof(SummaryGenerator))])
            .RunGeneratorsAndUpdateCompilation(input, out var output, out var diagnostics);
        return (output, diagnostics);
    }

    /// <summary>The analyzers' diagnostics. One that crashes gives AD0001, with its stack.</summary>
    public static Task<ImmutableArray<Diagnostic>> AnalyzeAsync(Compilation compilation) =>
        compilation.WithAnalyzers(Analyzers).GetAnalyzerDiagnosticsAsync();

    /// <summary>All that the generators and analyzers say, and the compiler's errors.</summary>
    public static async Task<(Compilation Output, ImmutableArray<Diagnostic> Diagnostics)> BuildAsync(Compilation input)
    {
        var (output, generated) = Generate(input);
        var all = await output.WithAnalyzers(Analyzers).GetAllDiagnosticsAsync();
        return (output, [.. generated, .. all.Where(
            d => d.Severity == DiagnosticSeverity.Error || !d.Id.StartsWith("CS", StringComparison.Ordinal))]);
    }

    public static async Task<ImmutableArray<Diagnostic>> DiagnosticsOfAsync(string members) =>
        (await BuildAsync(Parse(InClass("Test", members)))).Diagnostics;

    public static byte[] Emit(Compilation compilation, bool metadataOnly = false)
    {
        using var image = new MemoryStream();
        var result = compilation.Emit(image, options: new(metadataOnly, includePrivateMembers: !metadataOnly));
        Assert.True(
            result.Success, string.Join("\n", result.Diagnostics.Where(d => d.Severity == DiagnosticSeverity.Error)));
        return image.ToArray();
    }

    public static Assembly Load(Compilation compilation) =>
        AssemblyLoadContext.Default.LoadFromStream(new MemoryStream(Emit(compilation)));

    private static ImmutableArray<T> Instances<T>(Type neighbour) =>
    [
        .. neighbour.Assembly.GetTypes().Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(T)))
            .Select(type => (T)Activator.CreateInstance(type)!),
    ];
}
