using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis;
using Ppm.Analysis.Effects;

namespace Ppm.Analyzers;

/// <summary>
/// Reports one rule's share of what <see cref="EffectsModel"/> finds. Only marked methods set it to work.
/// </summary>
public abstract class CapsuleAnalyzer(Rule rule, DiagnosticDescriptor descriptor) : DiagnosticAnalyzer
{
    public sealed override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [descriptor];

    /// <summary>Whether the arguments that ordinary code gives to a FooCall method can break the rule.</summary>
    protected virtual bool ChecksRuns => false;

    public sealed override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterSyntaxNodeAction(
            AnalyzeMethod, SyntaxKind.MethodDeclaration, SyntaxKind.LocalFunctionStatement);
        if (ChecksRuns)
        {
            context.RegisterOperationAction(AnalyzeRun, OperationKind.Invocation);
        }
    }

    private void AnalyzeMethod(SyntaxNodeAnalysisContext context)
    {
        var method = context.Node switch
        {
            MethodDeclarationSyntax { Body: null, ExpressionBody: null } => null,
            MethodDeclarationSyntax => context.ContainingSymbol as IMethodSymbol,
            LocalFunctionStatementSyntax { AttributeLists.Count: > 0 } local =>
                context.SemanticModel.GetDeclaredSymbol(local, context.CancellationToken),
            _ => null,
        };
        if (method is not null && (Boundaries.IsPersistent(method) || Boundaries.IsCommit(method)))
        {
            Report(EffectsModel.Of(context.Compilation)
                .FindingsIn(method, context.CancellationToken), context.ReportDiagnostic);
        }
    }

    private void AnalyzeRun(OperationAnalysisContext context)
    {
        // The algorithms refuse overlapping arguments themselves, and the host can catch that.
        if (context is { Operation: IInvocationOperation call, ContainingSymbol: IMethodSymbol host }
            && EffectsModel.StartsRun(call.TargetMethod)
            && !Boundaries.IsPpmType(call.TargetMethod.ContainingType, "Algorithms"))
        {
            var findings = EffectsModel.Of(context.Compilation)
                .FindingsInHost(host, context.GetControlFlowGraph(), context.CancellationToken);
            Report(findings.Where(finding => finding.Site == call.Syntax), context.ReportDiagnostic);
        }
    }

    private void Report(IEnumerable<Finding> findings, Action<Diagnostic> report)
    {
        foreach (var finding in findings.Where(finding => finding.Rule == rule))
        {
            report(Diagnostic.Create(
                descriptor, finding.Site.GetLocation(), finding.Related, finding.Subject, finding.Detail));
        }
    }
}
