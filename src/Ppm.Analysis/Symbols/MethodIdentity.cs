using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Symbols;

/// <summary>Names a persistent method by its signature alone, alike from source and from metadata.</summary>
public static class MethodIdentity
{
    private static readonly SymbolDisplayFormat TypeFormat = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypesAndNamespaces,
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.UseSpecialTypes
            | SymbolDisplayMiscellaneousOptions.ExpandValueTuple);

    // Every call names its callee several times, and spelling types is slow.
    private static readonly ConditionalWeakTable<IMethodSymbol, string> Signatures = new();

    /// <summary>For example <c>Demo.Sum&lt;T&gt;(Ppm.PArray&lt;T&gt;, ref long)</c>.</summary>
    public static string Signature(IMethodSymbol method) => Signatures.GetValue(method.OriginalDefinition, Spell);

    /// <summary>The name of the class, nested beside the method, through which callers reach its capsules.</summary>
    public static string ClassName(IMethodSymbol method) => $"__{method.Name}_{HashOf(method)}";

    public static string HashOf(IMethodSymbol method) => Hash(Signature(method));

    public static string Hash(string text)
    {
        ulong hash = 14695981039346656037; // FNV-1a
        foreach (char c in text)
        {
            hash = unchecked((hash ^ c) * 1099511628211);
        }

        return ((hash ^ (hash >> 40)) & 0xFF_FFFF_FFFF).ToString("x10", CultureInfo.InvariantCulture);
    }

    public static string TypeList(IEnumerable<string> types) =>
        string.Join(", ", types) is { Length: > 0 } list ? $"<{list}>" : "";

    private static string Spell(IMethodSymbol method)
    {
        string typeParameters = TypeList(method.TypeParameters.Select(parameter => parameter.Name));
        string parameters = string.Join(", ", method.Parameters.Select(parameter =>
            (parameter.RefKind == RefKind.None ? "" : "ref ") + parameter.Type.ToDisplayString(TypeFormat)));
        return $"{method.ContainingType.ToDisplayString(TypeFormat)}.{method.Name}{typeParameters}({parameters})";
    }
}
