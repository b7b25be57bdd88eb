using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis;

namespace Ppm.CodeFixes;

/// <summary>
/// Turns a CAS whose result is read into a CAM, a commit and a check. They go into a persistent method, whose call and
/// return keep them apart from whatever the caller does before and after.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(CamAndCheckFix))]
[Shared]
public sealed class CamAndCheckFix() : MethodFix("PPM002", "Use Cam, commit, and check for the caller's own value")
{
    private protected override MethodDeclarationSyntax? Repair(MethodEdit edit, IReadOnlyList<SyntaxNode> sites)
    {
        var claims = sites.OfType<InvocationExpressionSyntax>()
            .Select(site => edit.Semantics.GetOperation(site, edit.Cancel)).OfType<IInvocationOperation>()
            .Where(IsClaim).ToDictionary(call => (InvocationExpressionSyntax)call.Syntax);
        return claims.Count == 0
            ? null
            : edit.Method.ReplaceNodes(claims.Keys, (site, current) => Claim(edit, claims[site], current));
    }

    /// <summary>
    /// The check tells the winner by the value in the cell. Racers who store one constant, or one function of what they
    /// expected, would all take themselves for the winner.
    /// </summary>
    private static bool IsClaim(IInvocationOperation call)
    {
        if (call is not { TargetMethod.Name: "Cas", Arguments: [var first, var second], Instance.IsImplicit: false }
            || !Boundaries.IsPpmType(call.TargetMethod.ContainingType, "PCell")
            || call.Syntax is not InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax })
        {
            return false;
        }

        var (expected, desired) = first.Parameter?.Ordinal == 0 ? (first, second) : (second, first);
        var body = call.Syntax.Ancestors().OfType<MethodDeclarationSyntax>().First();
        var sources = SourcesOf(desired.Value, call.SemanticModel!.GetOperation(body)!);
        return sources.Any(source => source is IParameterSymbol or IFieldSymbol { IsConst: false } or IMethodSymbol)
            && !SymbolsIn(expected.Value).Any(symbol => symbol is ILocalSymbol { IsConst: false } or IParameterSymbol
                && sources.Contains(symbol));
    }

    /// <summary>The symbols in a value, and in all that the method assigns to those.</summary>
    private static HashSet<ISymbol> SourcesOf(IOperation value, IOperation body)
    {
        var assigned = body.Descendants().SelectMany(AssignedBy)
            .ToLookup(pair => pair.Variable, pair => pair.Value, SymbolEqualityComparer.Default);
        var sources = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        var pending = new Stack<IOperation>([value]);
        while (pending.Count > 0)
        {
            foreach (var source in SymbolsIn(pending.Pop()).Where(sources.Add).SelectMany(symbol => assigned[symbol]))
            {
                pending.Push(source);
            }
        }

        return sources;
    }

    private static IEnumerable<(ISymbol Variable, IOperation Value)> AssignedBy(
        IOperation operation) => operation switch
        {
            IVariableDeclaratorOperation { Initializer: { } initializer } local => [(local.Symbol, initializer)],
            IAssignmentOperation assignment => SymbolsIn(assignment.Target).OfType<ILocalSymbol>()
                .Select(local => ((ISymbol)local, assignment.Value)),
            _ => [],
        };

    private static IEnumerable<ISymbol> SymbolsIn(IOperation value) => value
        .DescendantsAndSelf().Select(each => each switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IFieldReferenceOperation field => field.Field,
        IInvocationOperation call => (ISymbol)call.TargetMethod,
        _ => null,
    }).OfType<ISymbol>();

    private static ExpressionSyntax Claim(MethodEdit edit, IInvocationOperation call, InvocationExpressionSyntax site)
    {
        var cell = call.TargetMethod.ContainingType;
        var element = cell.TypeArguments[0];
        bool hasOperator = element.TypeKind == TypeKind.Enum
            || element.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_UInt64;
        string check = hasOperator ? "cell.ReadRacy() == desired" : "cell.ReadRacy().Equals(desired)";
        string[] lines =
        [
            "", "{", "// Right only if no other claimant stores the same value, and the winner's value stays.",
            "cell.Cam(expected, desired);", edit.Commit, $"return {check};", "}",
        ];
        var helper = new Helper(
            "Persistent", "Claim", call.Type!, [(cell, "cell"), (element, "expected"), (element, "desired")], false);
        var arguments = site.ArgumentList.Arguments.Select(argument => argument.ToString())
            .Prepend(((MemberAccessExpressionSyntax)site.Expression).Expression.ToString());
        return edit.CallHelper(helper, string.Join(edit.NewLine, lines), arguments).WithTriviaFrom(site);
    }
}
