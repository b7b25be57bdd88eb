using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Analysis;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Symbols;

namespace Ppm.Generators;

/// <summary>
/// PPM118. The generator leaves a method with errors to the compiler. If the errors were only names that generators
/// add, which no generator can see, the compiler finds none; this then keeps the method's stub from being built.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnseenCodeAnalyzer : DiagnosticAnalyzer
{
    /// <summary>A member that only the stub of a method with errors has.</summary>
    internal const string Marker = "HadErrors";

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [Refusals.UsesGeneratedCode];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCodeBlockAction(static block =>
        {
            if (block.OwningSymbol is IMethodSymbol method
                && Boundaries.IsPersistent(method)
                && method.ContainingType.GetTypeMembers(MethodIdentity.ClassName(method)) is [var generated]
                && generated.MemberNames.Contains(Marker)
                && !CapsuleModelBuilder.HasErrors(block.CodeBlock, block.SemanticModel, block.CancellationToken))
            {
                block.ReportDiagnostic(Diagnostic.Create(Refusals.UsesGeneratedCode, method.Locations[0], method.Name));
            }
        });
    }
}
