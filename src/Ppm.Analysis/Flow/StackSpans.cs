using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Lowering;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Flow;

/// <summary>
/// C# takes from a span's initializer whether it may point into the stack. A hoisted span has lost its initializer, so
/// it must say <c>scoped</c> if that did, and must not otherwise.
/// </summary>
internal static class StackSpans
{
    public static void Mark(Body body, VariableTable variables)
    {
        var known = new Dictionary<Variable, bool>();
        foreach (var variable in body.Variables
            .Where(variable => variable is { IsHoisted: true, Type.IsRefLikeType: true }).ToList())
        {
            variable.IsScoped = LiesOnStack(variable);
        }

        bool LiesOnStack(Variable variable)
        {
            if (!variable.Type.IsRefLikeType)
            {
                return Persistence.InlineArrayLength(variable.Type) is not null;
            }

            if (!known.TryGetValue(variable, out bool answer))
            {
                known[variable] = false;
                known[variable] = answer = variable.Symbol is ILocalSymbol { ScopedKind: ScopedKind.ScopedValue }
                    || (SourceOf(variable)?.DescendantNodesAndSelf() ?? []).Any(node =>
                        TakesStack(node) || (variables.Find(node) is { } used && LiesOnStack(used)));
            }

            return answer;
        }
    }

    private static SyntaxNode? SourceOf(Variable variable) =>
        variable.Symbol?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
        {
            null => variable.Origin,
            VariableDeclaratorSyntax declarator => declarator.Initializer,
            ForEachStatementSyntax loop => loop.Expression,
            var other => other.FirstAncestorOrSelf<SyntaxNode>(node => node.Parent is StatementSyntax),
        };

    private static bool TakesStack(SyntaxNode node) => node
        is StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax
        or CollectionExpressionSyntax { Elements.Count: > 0 }
        or ArgumentSyntax { RefKindKeyword.RawKind: (int)SyntaxKind.RefKeyword or (int)SyntaxKind.InKeyword };
}
