using System.Text;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Ppm.Generators;

namespace Ppm.CompilerBenchmarks;

/// <summary>The steps of a build, as a warm compiler server takes them.</summary>
internal static class Compiler
{
    private static readonly MetadataReference[] References =
        [.. Net100.References.All, MetadataReference.CreateFromFile(typeof(Machine).Assembly.Location)];

    /// <summary>A library of these files, with nullable checks on and Ppm and System imported.</summary>
    public static Compilation Parse(IEnumerable<string> files) => CSharpCompilation.Create(
        "User",
        files.Prepend("global using System; global using Ppm;")
            .Select((text, index) =>
                CSharpSyntaxTree.ParseText(text, path: $"File{index}.cs", encoding: Encoding.UTF8)),
        References,
        new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable));

    public static Compilation Generate(Compilation input)
    {
        CSharpGeneratorDriver.Create(new PersistentGenerator())
            .RunGeneratorsAndUpdateCompilation(input, out var output, out var refusals);
        RequireNoError(refusals);
        return output;
    }

    public static void Emit(Compilation compilation) => RequireNoError(compilation
        .Emit(new MemoryStream(), new MemoryStream(), options: new(
            debugInformationFormat: DebugInformationFormat.PortablePdb))
        .Diagnostics);

    private static void RequireNoError(IEnumerable<Diagnostic> diagnostics)
    {
        if (diagnostics.FirstOrDefault(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error) is { } error)
        {
            throw new InvalidOperationException($"The benchmark's program does not compile: {error}");
        }
    }
}
