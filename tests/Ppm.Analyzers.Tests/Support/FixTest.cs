using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Testing;
using Ppm.Generators;

namespace Ppm.Analyzers.Tests.Support;

/// <summary>
/// Applies a fix one diagnostic at a time and by Fix All, with the generator running and nothing downloaded.
/// </summary>
internal sealed class FixTest<TAnalyzer, TFix> : CSharpCodeFixTest<TAnalyzer, TFix, DefaultVerifier>
    where TAnalyzer : DiagnosticAnalyzer, new()
    where TFix : CodeFixProvider, new()
{
    /// <param name="repaired">The source itself, if no fix may be offered.</param>
    public FixTest(string source, string repaired)
    {
        ReferenceAssemblies = new ReferenceAssemblies("net10.0");
        TestBehaviors = TestBehaviors.SkipGeneratedSourcesCheck | TestBehaviors.SkipSuppressionCheck
            | TestBehaviors.SkipGeneratedCodeCheck;
        TestState.AdditionalReferences.AddRange(Compiler.References);
        TestState.Sources.Add(source);
        TestState.Sources.Add(Compiler.Usings);
        FixedState.Sources.Add(repaired);
        FixedState.Sources.Add(Compiler.Usings);
        FixedState.MarkupHandling = MarkupMode.Allow;
    }

    protected override IEnumerable<Type> GetSourceGenerators() => [typeof(PersistentGenerator)];
}
