using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Ppm.Generators.Tests.Harness;

/// <summary>A user's project after the generator has run on it.</summary>
internal sealed class Build
{
    private static readonly CSharpParseOptions ParseOptions = new(LanguageVersion.CSharp14, DocumentationMode.Diagnose);
    private static readonly MetadataReference Runtime = MetadataReference.CreateFromFile(
        typeof(Machine).Assembly.Location);
    private static readonly SyntaxTree Usings = Parse(
        "global using System; global using System.Collections.Generic; global using System.IO; "
        + "global using System.Linq; global using Ppm;",
        "Usings.cs");

    public Build(Compilation input)
    {
        Driver = CreateDriver().RunGeneratorsAndUpdateCompilation(input, out var output, out var refusals);
        (Input, Output, Refusals) = (input, output, refusals);
    }

    public GeneratorDriver Driver { get; }

    public Compilation Input { get; }

    public Compilation Output { get; }

    public ImmutableArray<Diagnostic> Refusals { get; }

    public ImmutableArray<GeneratedSourceResult> Files => Driver.GetRunResult().Results[0].GeneratedSources;

    public static Build Of(string source, params MetadataReference[] references) =>
        new(Compile([Parse(source, "Program.cs")], references));

    public static SyntaxTree Parse(string source, string path) =>
        CSharpSyntaxTree.ParseText(source, ParseOptions, path, Encoding.UTF8);

    public static SyntaxTree ParseProgram(string name) =>
        Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Programs", name)), name);

    public static IEnumerable<SyntaxTree> Programs() => Directory
        .EnumerateFiles(Path.Combine(AppContext.BaseDirectory, "Programs"), "*.cs", SearchOption.AllDirectories)
        .Order(StringComparer.Ordinal)
        .Select(path => Parse(File.ReadAllText(path), Path.GetFileName(path)));

    /// <summary>A class named Demo with these members.</summary>
    public static Build OfMembers(string members) => Of($"public static partial class Demo {{ {members}\n}}");

    public static CSharpCompilation Compile(IEnumerable<SyntaxTree> trees, params MetadataReference[] references) =>
        CSharpCompilation.Create(
            $"User{Guid.NewGuid():N}",
            [Usings, .. trees],
            [.. Net100.References.All, Runtime, .. references],
            new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable, allowUnsafe: true));

    public static IEnumerable<Diagnostic> Errors(Compilation compilation) =>
        compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);

    public static string? LineOf(Diagnostic diagnostic) =>
        diagnostic.Location.SourceTree?.GetText().Lines.GetLineFromPosition(diagnostic.Location.SourceSpan.Start)
            .ToString();

    /// <summary>Fails the test on any refusal, any error, and any warning in generated code.</summary>
    public byte[] Emit()
    {
        Assert.True(Refusals.IsEmpty, string.Join('\n', Refusals.Take(10)));
        using var image = new MemoryStream();
        var result = Output.Emit(image, options: new(debugInformationFormat: DebugInformationFormat.Embedded));
        var faults = result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error
            || (diagnostic.Severity == DiagnosticSeverity.Warning && IsInGeneratedCode(diagnostic)));
        Assert.True(!faults.Any(), string.Join('\n', faults.Take(10).Select(WithItsLine)));
        return image.ToArray();
    }

    public Assembly Load(params byte[][] libraries)
    {
        var context = new AssemblyLoadContext(null);
        return libraries.Append(Emit()).Select(image => context.LoadFromStream(new MemoryStream(image))).ToList()[^1];
    }

    public bool IsInGeneratedCode(Diagnostic diagnostic) =>
        diagnostic.Location.SourceTree is { } tree && !Input.ContainsSyntaxTree(tree);

    private static CSharpGeneratorDriver CreateDriver() => CSharpGeneratorDriver.Create(
        [new PersistentGenerator().AsSourceGenerator()],
        parseOptions: ParseOptions,
        driverOptions: new(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true));

    private static string WithItsLine(Diagnostic diagnostic) => $"{diagnostic}\n{LineOf(diagnostic)}";
}
