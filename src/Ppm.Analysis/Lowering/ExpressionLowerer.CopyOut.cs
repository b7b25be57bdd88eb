using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

// PPM114: copying in and out equals passing a reference only if nothing else can see the variable meanwhile.
internal sealed partial class ExpressionLowerer
{
    private void CheckCopiedOut(
        List<(ExpressionSyntax Expression, IParameterSymbol? Parameter)> arguments, SyntaxNode call)
    {
        foreach (var (expression, parameter) in arguments)
        {
            if (parameter is null || !Persistence.IsCopiedOut(parameter)
                || expression is DeclarationExpressionSyntax || IsDiscard(expression))
            {
                continue;
            }

            var path = PathOf(model.GetOperation(Unwrap(expression)));
            string? reason =
                path is null ? "it is not a local, a parameter or a field of one"
                : arguments.Any(other => other.Expression != expression
                    && other.Parameter is not { RefKind: RefKind.None }
                    && Overlaps(path, PathOf(model.GetOperation(Unwrap(other.Expression)))))
                        ? "another argument refers to it too"
                : IsSeenByFilter(path[0], call) ? "an exception filter would see it before it is handed back"
                : null;
            if (reason is not null)
            {
                method.Problems.Report(Refusals.CannotCopyOut, expression, reason);
            }
        }
    }

    /// <summary>
    /// A variable of this body and the fields that lead from it to the place; null for any other place.
    /// </summary>
    private List<ISymbol>? PathOf(IOperation? place) => place switch
    {
        ILocalReferenceOperation or IParameterReferenceOperation
            when builder.Variables.Find(place.Syntax) is { IsRefLocal: false, Symbol: { } symbol } => [symbol],
        IFieldReferenceOperation { Instance: { Type.IsValueType: true } instance, Field: { RefKind: RefKind.None } field }
            when PathOf(instance) is { } path => HasOverlaidFields(field.ContainingType)
                ? path
                : [.. path, field.CorrespondingTupleField ?? field],
        IInlineArrayAccessOperation access => PathOf(access.Instance),
        _ => null,
    };

    private static bool HasOverlaidFields(INamedTypeSymbol type) =>
        type.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "StructLayoutAttribute");

    private static bool Overlaps(List<ISymbol> path, List<ISymbol>? other) =>
        other is not null && path.Zip(other, SymbolEqualityComparer.Default.Equals).All(same => same);

    private bool IsSeenByFilter(ISymbol variable, SyntaxNode call) =>
        call.Ancestors()
            .TakeWhile(node => node != builder.Body.Syntax)
            .OfType<TryStatementSyntax>()
            .Where(statement => statement.Block.Span.Contains(call.Span))
            .SelectMany(statement => statement.Catches)
            .Any(clause => clause.Filter is { } filter
                && builder.Variables.CapturedBy(filter).Contains(builder.Variables.Find(variable)!));
}
