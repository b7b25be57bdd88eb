using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Checks;

/// <summary>Refuses a boundary that C# calls by pattern or binds at run time, which would run unprotected.</summary>
internal static class HiddenCallCheck
{
    public static void Check(IOperation operation, SemanticModel model, Problems problems)
    {
        foreach (var callee in CalleesOf(operation, model))
        {
            if (callee is IMethodSymbol method && Boundaries.KindOf(method) != BoundaryKind.None)
            {
                problems.Report(
                    Refusals.UnsupportedConstruct,
                    operation.Syntax,
                    $"'{method.Name}' is a boundary, but C# calls it here by pattern or through 'dynamic'",
                    "Call it by name, with arguments of known types");
            }
        }
    }

    private static IEnumerable<ISymbol?> CalleesOf(IOperation operation, SemanticModel model)
    {
        switch (operation)
        {
            case IInvocationOperation { IsImplicit: true } call:
                return [call.TargetMethod];
            case IRecursivePatternOperation pattern:
                return [pattern.DeconstructSymbol];
            case ISlicePatternOperation pattern:
                return [pattern.SliceSymbol];
            case IImplicitIndexerReferenceOperation indexer:
                return [indexer.IndexerSymbol];
            case IDeconstructionAssignmentOperation { Syntax: AssignmentExpressionSyntax assignment }:
                return CalleesOf(model.GetDeconstructionInfo(assignment));
            case IForEachLoopOperation { Syntax: CommonForEachStatementSyntax loop }:
                var info = model.GetForEachStatementInfo(loop);
                var parts = loop is ForEachVariableStatementSyntax names
                    ? CalleesOf(model.GetDeconstructionInfo(names))
                    : [];
                return [info.GetEnumeratorMethod, info.MoveNextMethod, info.DisposeMethod, .. parts];
            case IDynamicInvocationOperation:
                var bound = model.GetSymbolInfo(operation.Syntax);
                return [bound.Symbol, .. bound.CandidateSymbols];
            default:
                return [];
        }
    }

    private static IEnumerable<ISymbol?> CalleesOf(DeconstructionInfo info) =>
        info.Nested.SelectMany(CalleesOf).Append(info.Method);
}
