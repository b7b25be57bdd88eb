using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Symbols;

/// <summary>Says which calls the compiler leaves out, so that their boundaries are left out too.</summary>
internal static class ConditionalCalls
{
    public static bool IsOmitted(IMethodSymbol target, SyntaxTree caller) =>
        target is { IsPartialDefinition: true, PartialImplementationPart: null, IsExtern: false }
        || (target.IsConditional && !ConditionsOf(target).Any(DefinedIn(caller).Contains));

    private static IEnumerable<string> ConditionsOf(IMethodSymbol method) => method.GetAttributes()
        .Where(attribute => attribute.AttributeClass?.Name == "ConditionalAttribute")
        .Select(attribute => attribute.ConstructorArguments is [{ Value: string symbol }] ? symbol : "")
        .Concat(method.OverriddenMethod is { } overridden ? ConditionsOf(overridden) : []);

    private static HashSet<string> DefinedIn(SyntaxTree file)
    {
        var symbols = new HashSet<string>(file.Options.PreprocessorSymbolNames);
        foreach (var trivia in file.GetRoot().GetLeadingTrivia())
        {
            _ = trivia.GetStructure() switch
            {
                DefineDirectiveTriviaSyntax { IsActive: true } define => symbols.Add(define.Name.ValueText),
                UndefDirectiveTriviaSyntax { IsActive: true } undefine => symbols.Remove(undefine.Name.ValueText),
                _ => false,
            };
        }

        return symbols;
    }
}
