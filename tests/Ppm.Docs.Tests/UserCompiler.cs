using System.Collections.Immutable;
using System.Reflection;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Ppm.Docs.Tests;

/// <summary>Compiles one file as a console project with the package would.</summary>
internal static class UserCompiler
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using Ppm;
        global using Xunit;
        """;

    private static readonly MetadataReference[] References =
    [
        .. Net100.References.All,
        .. new[] { typeof(Machine), typeof(Assert), typeof(FactAttribute) }
            .Select(type => MetadataReference.CreateFromFile(type.Assembly.Location)),
    ];

    /// <summary>The ids of all warnings and errors, each once and in order, and their messages.</summary>
    public static async Task<(string[] Ids, string Messages)> DiagnoseAsync(string source)
    {
        var tree = CSharpSyntaxTree.ParseText(source, path: "Program.cs");
        bool isProgram = (await tree.GetRootAsync()).ChildNodes().OfType<GlobalStatementSyntax>().Any();
        var compilation = CSharpCompilation.Create(
            "Example",
            [tree, CSharpSyntaxTree.ParseText(Usings)],
            References,
            new(isProgram
                ? OutputKind.ConsoleApplication
                : OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable));
        CSharpGeneratorDriver.Create([.. All<IIncrementalGenerator>()])
            .RunGeneratorsAndUpdateCompilation(compilation, out var generated, out var refusals);
        var all = refusals.AddRange(await generated.WithAnalyzers(All<DiagnosticAnalyzer>()).GetAllDiagnosticsAsync())
            .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
            .ToList();
        return ([.. all.Select(diagnostic => diagnostic.Id).Distinct().Order()], string.Join('\n', all));
    }

    private static ImmutableArray<T> All<T>() =>
    [
        .. new[] { "Ppm.Generators", "Ppm.Analyzers" }.SelectMany(assembly => Assembly.Load(assembly).GetTypes())
            .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(T)))
            .Select(type => (T)Activator.CreateInstance(type)!),
    ];
}
