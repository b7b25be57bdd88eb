using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Checks;

/// <summary>Refuses the use of a file-local type, which the generated file cannot see.</summary>
internal static class FileLocalCheck
{
    public static void Check(MethodDeclarationSyntax method, SemanticModel model, Problems problems)
    {
        if (!DeclaresFileLocalType(method.SyntaxTree))
        {
            return;
        }

        foreach (var name in method.DescendantNodes(node => node is not AttributeListSyntax).OfType<SimpleNameSyntax>())
        {
            if (model.GetSymbolInfo(name).Symbol is { } symbol
                && DeclarationCheck.Containers(symbol).Prepend(symbol as INamedTypeSymbol)
                    .FirstOrDefault(type => type is { IsFileLocal: true }) is { } hidden)
            {
                problems.Report(
                    Refusals.UnsupportedConstruct,
                    name,
                    $"'{hidden.Name}' is file-local, and the capsules are generated in another file",
                    "Make it internal");
                return;
            }
        }
    }

    private static bool DeclaresFileLocalType(SyntaxTree file) => file.GetRoot()
        .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax)
        .Any(node => node is MemberDeclarationSyntax member && member.Modifiers.Any(SyntaxKind.FileKeyword));
}
