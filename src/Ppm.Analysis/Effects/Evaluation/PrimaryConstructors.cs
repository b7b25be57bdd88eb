using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

/// <summary>A primary constructor has no body to evaluate, so its parameters are matched with members.</summary>
internal static class PrimaryConstructors
{
    public static bool Is(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Constructor, DeclaringSyntaxReferences: [var declaration] }
        && declaration.GetSyntax() is TypeDeclarationSyntax;

    public static bool Declares(IParameterSymbol parameter) => parameter.ContainingSymbol is IMethodSymbol method && Is(method);

    /// <summary>The fields that get a parameter's value: its own, and those that it alone initialises.</summary>
    public static IEnumerable<string> FieldsOf(IParameterSymbol parameter) =>
        parameter.ContainingType.GetMembers()
            .Where(member => member.DeclaringSyntaxReferences is [var declaration]
                && InitializerOf(declaration.GetSyntax()) is IdentifierNameSyntax name && name.Identifier.ValueText == parameter.Name)
            .Append(parameter)
            .Select(Shapes.FieldName);

    public static ExpressionSyntax? InitializerOf(SyntaxNode member) =>
        ((member as VariableDeclaratorSyntax)?.Initializer ?? (member as PropertyDeclarationSyntax)?.Initializer)?.Value;
}
