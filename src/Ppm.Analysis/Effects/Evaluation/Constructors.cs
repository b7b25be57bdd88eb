using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

/// <summary>The code of a constructor that stands outside its body. A primary constructor has no other.</summary>
internal static class Constructors
{
    public static bool IsPrimary(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Constructor, DeclaringSyntaxReferences: [var declaration] }
        && declaration.GetSyntax() is TypeDeclarationSyntax;

    /// <summary>Whether it is a primary constructor's, and so is taken to be a field.</summary>
    public static bool IsPrimary(IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol method && IsPrimary(method);

    /// <summary>The initialisers of fields and properties that run before the declaration's own code.</summary>
    public static IEnumerable<EqualsValueClauseSyntax> InitializersOf(IMethodSymbol method, SyntaxNode declaration) =>
        method.MethodKind != MethodKind.Constructor
        || (declaration as ConstructorDeclarationSyntax)?.Initializer.IsKind(SyntaxKind.ThisConstructorInitializer)
            == true
            ? []
            : method.ContainingType.GetMembers().Where(member => !member.IsStatic)
                .SelectMany(member => member.DeclaringSyntaxReferences)
                .Select(member => InitializerOf(member.GetSyntax())).OfType<EqualsValueClauseSyntax>();

    public static EqualsValueClauseSyntax? InitializerOf(SyntaxNode member) =>
        (member as VariableDeclaratorSyntax)?.Initializer ?? (member as PropertyDeclarationSyntax)?.Initializer;
}
