using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

/// <summary>What all the bodies of one method share while they are lowered.</summary>
internal sealed class MethodContext
{
    private int clauses;

    public MethodContext(MethodDeclarationSyntax syntax, SemanticModel model, Problems problems)
    {
        (Model, Problems) = (model, problems);
        Prefix = UnusedPrefix(syntax);
        Scan = new(model, Rewrites, problems);
        Printer = new(syntax, Rewrites, Prefix);
    }

    public SemanticModel Model { get; }

    public Problems Problems { get; }

    public string Prefix { get; }

    public MethodScan Scan { get; }

    public CodePrinter Printer { get; }

    public Rewrites Rewrites { get; } = new();

    public List<Body> Bodies { get; } = [];

    public ITypeSymbol ExceptionType => Model.Compilation.GetTypeByMetadataName("System.Exception")!;

    public ITypeSymbol TypeOf(SpecialType type) => Model.Compilation.GetSpecialType(type);

    public int NextClauseNumber() => ++clauses;

    public void Refuse(SyntaxNode at, string reason, string remedy) =>
        Problems.Report(Refusals.UnsupportedConstruct, at, reason, remedy);

    public void RefuseBoundaryIn(SyntaxNode at, string place) =>
        Refuse(at, $"A boundary cannot stand in {place}", "Compute that part into a local first");

    private static string UnusedPrefix(MethodDeclarationSyntax syntax)
    {
        int longest = syntax.DescendantTokens()
            .Concat(syntax.Ancestors().OfType<TypeDeclarationSyntax>().SelectMany(
                type => type.TypeParameterList?.DescendantTokens() ?? []))
            .Max(token => token.ValueText.StartsWith("__", StringComparison.Ordinal)
                ? token.ValueText.TakeWhile(c => c == '_').Count()
                : 1);
        return new string('_', longest + 1);
    }
}
