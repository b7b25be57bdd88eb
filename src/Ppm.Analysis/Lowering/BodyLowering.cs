using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Flow;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

/// <summary>Lowers a method or a fork branch, and runs the flow passes over the result.</summary>
internal static class BodyLowering
{
    /// <param name="builder">An empty body, or one that holds only declarations.</param>
    /// <param name="function">Gives the parameters and the result.</param>
    /// <param name="contents">Lowers the user's code.</param>
    /// <returns>The variables that are live on entry.</returns>
    public static List<Variable> Lower(BodyBuilder builder, IMethodSymbol function, Action<StatementLowerer> contents)
    {
        var (body, variables) = (builder.Body, builder.Variables);
        foreach (var parameter in function.Parameters)
        {
            bool isNamed = !parameter.IsDiscard && SyntaxFacts.IsValidIdentifier(parameter.Name);
            body.Parameters.Add(
                (isNamed ? variables.Find(parameter) : null) ?? variables.Temporary(parameter.Type, body.Syntax));
        }

        var copiedOut = body.Parameters.Where((_, i) => Persistence.IsCopiedOut(function.Parameters[i])).ToList();
        var result = function.ReturnsVoid ? null : variables.Temporary(function.ReturnType, body.Syntax, "result");
        new StatementLowerer(builder, new(builder), result).LowerFunction(contents, copiedOut);
        body.Instructions.Add(new CloseScope(builder.Root));

        TailCalls.Mark(body);
        IdleJumps.Drop(body);
        var liveOnEntry = Liveness.Solve(body);
        PersistenceCheck.CheckBody(body, builder.Method.Model, builder.Method.Problems);
        Hoisting.Place(body, builder.Root);
        StackSpans.Mark(body, builder.Variables);
        RefuseUnnameable(builder);
        return liveOnEntry;
    }

    public static string? CheckedKeywordAround(SyntaxNode node) => node.Ancestors()
        .Select(ancestor => ancestor switch
        {
            CheckedStatementSyntax statement => statement.Keyword.Text,
            CheckedExpressionSyntax expression => expression.Keyword.Text,
            _ => null,
        })
        .FirstOrDefault(keyword => keyword is not null);

    private static void RefuseUnnameable(BodyBuilder builder)
    {
        foreach (var variable in builder.Body.Variables.Where(v => v.IsHoisted && !Names.CanSpell(v.Type)))
        {
            var at = variable.Symbol?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() ?? variable.Origin;
            if (!builder.Method.Problems.Any)
            {
                builder.Method.Refuse(
                    at ?? builder.Body.Syntax,
                    "A value of an anonymous type is used in more than one part of a statement that holds a boundary",
                    "Use a tuple");
            }
        }
    }
}
