using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

/// <summary>Says where commits remove a persistent method's write-after-read conflicts.</summary>
public static class AutoCommitPlanner
{
    /// <summary>
    /// The places, in source order. A statement has its commit before it. An assignment, increment or decrement has it
    /// just before the store, and an invocation just before the call, when all operands are evaluated.
    /// </summary>
    public static ImmutableArray<SyntaxNode> Plan(
        MethodDeclarationSyntax method, SemanticModel model, CancellationToken cancel) =>
        model.GetDeclaredSymbol(method, cancel) is { } symbol
            ? EffectsModel.Of(model.Compilation).PlanCommits(symbol, cancel)
            : [];
}
