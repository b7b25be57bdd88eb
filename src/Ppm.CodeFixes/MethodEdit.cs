using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Formatting;

namespace Ppm.CodeFixes;

/// <summary>
/// One attempt to repair a method: writes new code as its file would, and keeps the helpers that it adds.
/// </summary>
/// <param name="otherHelpers">The names that the repairs of other methods have taken.</param>
internal sealed class MethodEdit(
    MethodDeclarationSyntax method, SemanticModel semantics, HashSet<string> otherHelpers, CancellationToken cancel)
{
    private readonly HashSet<string> taken =
        [.. otherHelpers, .. method.DescendantTokens().Where(IsDeclaredName).Select(token => token.ValueText)];

    public MethodDeclarationSyntax Method => method;

    public SemanticModel Semantics => semantics;

    public CancellationToken Cancel => cancel;

    public MethodDeclarationSyntax? Result { get; set; }

    public List<MethodDeclarationSyntax> Helpers { get; } = [];

    public string NewLine { get; } = method.SyntaxTree.GetText(cancel) is { Lines: [var first, _, ..] } text
        && text[first.End] == '\r' ? "\r\n" : "\n";

    public string Commit => $"{NameOf("Capsule")}.Commit();";

    public ITypeSymbol? TypeOf(ExpressionSyntax expression) => semantics.GetTypeInfo(expression, cancel).Type;

    public string NameOf(ITypeSymbol type) => type.ToMinimalDisplayString(semantics, method.ParameterList.Span.End - 1);

    /// <summary>A name like <paramref name="wanted"/> that hides nothing and is hidden by nothing.</summary>
    public string FreshName(string wanted)
    {
        string name = wanted;
        for (int number = 2; !semantics.LookupSymbols(method.SpanStart, name: name).IsEmpty
            || !taken.Add(name); number++)
        {
            name = wanted + number;
        }

        return name;
    }

    /// <summary>Adds a marked method after this one, unless the same was added before, and gives its call.</summary>
    /// <param name="code">An arrow and an expression, or a block.</param>
    public ExpressionSyntax CallHelper(Helper helper, string code, IEnumerable<string> arguments)
    {
        string parameters = string.Join(", ", helper.Parameters.Select(each => $"{NameOf(each.Type)} {each.Name}"));
        string result = NameOf(helper.Result);
        var words = SyntaxFactory.ParseTokens($"{result} {parameters} {code}").Select(token => token.ValueText);
        bool isGeneric =
            method.TypeParameterList?.Parameters.Any(each => words.Contains(each.Identifier.ValueText)) == true;
        string generics = isGeneric ? method.TypeParameterList!.ToString() : "";
        string constraints = isGeneric && method.ConstraintClauses.Any() ? $" {method.ConstraintClauses}" : "";
        string rest = $"{generics}({parameters}){constraints}{code}";
        string attribute = NameOf(helper.Attribute + "Attribute")[..^"Attribute".Length];
        string modifiers = helper.UsesThis ? "private readonly" : "private static";
        var chosen = EarlierHelpers(method).Concat(Helpers)
            .FirstOrDefault(each => each.IsEquivalentTo(Named(each.Identifier.Text), topLevel: false));
        if (chosen is null)
        {
            Helpers.Add(chosen = Named(FreshName(method.Identifier.ValueText + helper.Suffix)));
        }

        return SyntaxFactory.ParseExpression($"{chosen.Identifier.Text}{generics}({string.Join(", ", arguments)})");

        MethodDeclarationSyntax Named(string name) => (MethodDeclarationSyntax)SyntaxFactory
            .ParseMemberDeclaration($"{NewLine}[{attribute}]{NewLine}{modifiers} {result} {name}{rest}{NewLine}")!
            .WithAdditionalAnnotations(Formatter.Annotation);
    }

    /// <summary>
    /// The methods after this one that are named as helpers are: a partial type's files are repaired apart.
    /// </summary>
    public static IEnumerable<MethodDeclarationSyntax> EarlierHelpers(MethodDeclarationSyntax method) =>
        method.Parent!.ChildNodes().SkipWhile(member => member != method).Skip(1)
            .Select(member => member as MethodDeclarationSyntax)
            .TakeWhile(next =>
                next?.Identifier.ValueText.StartsWith(method.Identifier.ValueText, StringComparison.Ordinal) == true)!;

    private static bool IsDeclaredName(SyntaxToken token) =>
        token.IsKind(SyntaxKind.IdentifierToken) && token.Parent is not SimpleNameSyntax;

    private string NameOf(string ppmType) =>
        semantics.Compilation.GetTypeByMetadataName("Ppm." + ppmType) is { } type ? NameOf(type) : "Ppm." + ppmType;
}

/// <summary>The signature of a method that a fix adds.</summary>
/// <param name="Attribute">"Commit" or "Persistent".</param>
internal sealed record Helper(
    string Attribute,
    string Suffix,
    ITypeSymbol Result,
    List<(ITypeSymbol Type, string Name)> Parameters,
    bool UsesThis);
