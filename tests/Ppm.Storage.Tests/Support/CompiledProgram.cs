using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Ppm.Storage.Tests.Support;

/// <summary>Builds one version of a user's program, with the generator, and loads it.</summary>
internal static class CompiledProgram
{
    private static readonly MetadataReference[] References =
    [
        MetadataReference.CreateFromFile(typeof(Machine).Assembly.Location),
        .. Directory.GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "System.*.dll")
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>The program's method <c>App.Run</c>.</summary>
    public static Func<Machine, bool, long> Of(string source)
    {
        var generators = Assembly.LoadFrom(Path.Join(AppContext.BaseDirectory, "Ppm.Generators.dll")).GetExportedTypes()
            .Where(type => type.IsAssignableTo(typeof(IIncrementalGenerator)))
            .Select(type => (IIncrementalGenerator)Activator.CreateInstance(type)!);
        var compilation = CSharpCompilation.Create(
            "App", [CSharpSyntaxTree.ParseText(source, path: "App.cs")], References, new(
                OutputKind.DynamicallyLinkedLibrary));
        CSharpGeneratorDriver.Create([.. generators])
            .RunGeneratorsAndUpdateCompilation(compilation, out var generated, out var diagnostics);
        using MemoryStream image = new();
        Assert.Empty(diagnostics.Concat(generated.Emit(image).Diagnostics)
            .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).ToList());
        return Assembly.Load(image.ToArray())
            .GetType("App")!.GetMethod("Run")!.CreateDelegate<Func<Machine, bool, long>>();
    }
}
