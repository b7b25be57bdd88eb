using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Ppm.Analysis.Symbols;

/// <summary>Spells symbols and constants as C# that means the same in any scope.</summary>
public static class Names
{
    /// <summary>
    /// Stands for Ppm.CompilerServices. Before '::' no type, member or local of the user's can hide it.
    /// </summary>
    public const string RuntimeAlias = "__ppm";
    public const string Runtime = RuntimeAlias + "::";
    public const string Exception = "global::System.Exception";

    private static readonly SymbolDisplayFormat Annotated = SymbolDisplayFormat.FullyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    public static string Of(ITypeSymbol type) => type.SpecialType switch
    {
        // The commonest types skip the cost of the general printer.
        SpecialType.System_Int32 => "int",
        SpecialType.System_Int64 => "long",
        SpecialType.System_Boolean => "bool",
        SpecialType.System_Double => "double",
        SpecialType.System_String => "string",
        _ when Persistence.IsHandle(type) && type is INamedTypeSymbol { TypeArguments: [var element] } =>
            $"global::Ppm.{type.Name}<{Of(element)}>",
        _ => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat),
    };

    public static string WithNullability(ITypeSymbol type) => type.ToDisplayString(Annotated);

    public static string Identifier(string name) =>
        SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None && SyntaxFacts.GetContextualKeywordKind(name) is
            not (SyntaxKind.RecordKeyword or SyntaxKind.ScopedKeyword or SyntaxKind.FileKeyword
            or SyntaxKind.RequiredKeyword or SyntaxKind.ExtensionKeyword or SyntaxKind.PartialKeyword)
            ? name
            : "@" + name;

    public static bool CanSpell(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => CanSpell(array.ElementType),
        INamedTypeSymbol named => named is { IsAnonymousType: false, TypeKind: not TypeKind.Error }
            && named.CanBeReferencedByName
            && named.TypeArguments.All(CanSpell)
            && (named.ContainingType is null || CanSpell(named.ContainingType)),
        _ => true,
    };

    public static string Quote(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    public static string Constant(object? value, ITypeSymbol type) => value switch
    {
        null => $"default({Of(type)})",
        string text => Quote(text),
        _ => $"({Of(type)})({Primitive(value)})",
    };

    private static string Primitive(object value) => value switch
    {
        double number => Floating(number, "double", number.ToString("G17", CultureInfo.InvariantCulture) + "d"),
        float number => Floating(number, "float", number.ToString("G9", CultureInfo.InvariantCulture) + "f"),
        decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
        _ => SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false) ?? "default",
    };

    private static string Floating(double number, string type, string finite) =>
        double.IsNaN(number) ? $"{type}.NaN"
        : double.IsInfinity(number) ? $"{type}.{(number > 0 ? "Positive" : "Negative")}Infinity"
        : number == 0 && 1 / number < 0 ? $"-({type})0"
        : finite;
}
