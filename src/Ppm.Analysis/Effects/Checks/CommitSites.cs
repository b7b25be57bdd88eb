using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

/// <summary>Says where a boundary may stand: in no lock or filter, and where all that is live can be persisted.</summary>
internal sealed class CommitSites(SyntaxNode method, SemanticModel semantics, CancellationToken cancel)
{
    /// <summary>The uses of each local that cannot be persisted.</summary>
    private readonly Lazy<ILookup<ILocalSymbol, IdentifierNameSyntax>> ephemeralUses = new(() =>
        method.DescendantNodes().OfType<IdentifierNameSyntax>()
            .Select(name => (Name: name, Local: semantics.GetSymbolInfo(name, cancel).Symbol as ILocalSymbol))
            .Where(use => use.Local is { IsConst: false } local && (local.IsRef || !CanPersist(local.Type)))
            .ToLookup(use => use.Local!, use => use.Name, (IEqualityComparer<ILocalSymbol>)SymbolEqualityComparer.Default));

    public bool Allows(SyntaxNode site)
    {
        int position = site is StatementSyntax ? site.SpanStart : site.Span.End;
        return !site.Ancestors().TakeWhile(node => node != method).Any(Forbids)
            && !PendingOperands(site).Any(operand => !CanPersist(operand))
            && !ephemeralUses.Value.Any(uses => IsLive(uses.Key, uses, site, position));
    }

    private static bool CanPersist(ITypeSymbol? type) =>
        type is null or { SpecialType: SpecialType.System_String or SpecialType.System_Void }
        || type is { IsUnmanagedType: true, IsRefLikeType: false } and not IPointerTypeSymbol
        || type is INamedTypeSymbol { IsTupleType: true } tuple && tuple.TupleElements.All(element => CanPersist(element.Type));

    private bool CanPersist(ExpressionSyntax operand) =>
        semantics.GetSymbolInfo(operand, cancel).Symbol is INamespaceOrTypeSymbol
        || (semantics.GetTypeInfo(operand, cancel) is var info && CanPersist(info.Type) && CanPersist(info.ConvertedType));

    private bool Forbids(SyntaxNode ancestor) => ancestor switch
    {
        LockStatementSyntax or FixedStatementSyntax or CatchFilterClauseSyntax or InterpolatedStringExpressionSyntax => true,
        CommonForEachStatementSyntax loop => !Shapes.IsHandle(semantics.GetTypeInfo(loop.Expression, cancel).Type),
        UsingStatementSyntax scope => scope.Expression is { } resource ? !CanPersist(resource) : !CanPersistTypeOf(scope.Declaration!),
        BlockSyntax block => block.Statements.OfType<LocalDeclarationStatementSyntax>()
            .Any(local => !local.UsingKeyword.IsKind(SyntaxKind.None) && !CanPersistTypeOf(local.Declaration)),
        _ => false,
    };

    private bool CanPersistTypeOf(VariableDeclarationSyntax declaration) => CanPersist(semantics.GetTypeInfo(declaration.Type, cancel).Type);

    /// <summary>The values that are evaluated before the commit and used after it.</summary>
    private static IEnumerable<ExpressionSyntax> PendingOperands(SyntaxNode site)
    {
        var own = site switch
        {
            AssignmentExpressionSyntax assignment => OperandsOf(assignment.Left).Append(assignment.Right),
            PrefixUnaryExpressionSyntax increment => OperandsOf(increment.Operand),
            PostfixUnaryExpressionSyntax increment => OperandsOf(increment.Operand),
            InvocationExpressionSyntax call => OperandsOf(call.Expression).Concat(call.ArgumentList.Arguments.SelectMany(OperandsOf)),
            _ => [],
        };
        var outer = site.AncestorsAndSelf().TakeWhile(node => node is not (StatementSyntax or AnonymousFunctionExpressionSyntax or ArrowExpressionClauseSyntax))
            .SelectMany(node => node.Parent is ExpressionSyntax or BaseArgumentListSyntax ? node.Parent.ChildNodes().TakeWhile(sibling => sibling != node) : [])
            .SelectMany(sibling => sibling is ArgumentSyntax argument ? OperandsOf(argument) : sibling is ExpressionSyntax operand ? OperandsOf(operand).Append(operand) : []);
        return own.Concat(outer);
    }

    private static IEnumerable<ExpressionSyntax> OperandsOf(ArgumentSyntax argument) =>
        argument.RefKindKeyword.IsKind(SyntaxKind.None) ? [argument.Expression] : OperandsOf(argument.Expression);

    private static IEnumerable<ExpressionSyntax> OperandsOf(ExpressionSyntax location) => location switch
    {
        ElementAccessExpressionSyntax element => [element.Expression],
        MemberAccessExpressionSyntax member => OperandsOf(member.Expression).Append(member.Expression),
        ParenthesizedExpressionSyntax inner => OperandsOf(inner.Expression),
        PrefixUnaryExpressionSyntax pointer => [pointer.Operand],
        TupleExpressionSyntax tuple => tuple.Arguments.SelectMany(argument => OperandsOf(argument.Expression)),
        _ => [],
    };

    /// <summary>Whether a use may follow the commit: later in the text, in a loop around it, or in a nested function.</summary>
    private bool IsLive(ILocalSymbol local, IEnumerable<IdentifierNameSyntax> uses, SyntaxNode site, int position)
    {
        if (local.DeclaringSyntaxReferences is not [var declaration] || declaration.Span.Start >= position
            || (declaration.GetSyntax(cancel) is VariableDeclaratorSyntax && declaration.Span.Contains(site.Span)))
        {
            return false;
        }

        var loop = site.Ancestors().LastOrDefault(node => IsLoop(node) && (node is ForStatementSyntax { Statement: var body } ? body : node).Span.Contains(declaration.Span) == false);
        return uses.Any(use => use.SpanStart >= position
            || (local.IsRef && site.Span.Contains(use.Span))
            || loop?.Span.Contains(use.Span) == true
            || use.FirstAncestorOrSelf<LocalFunctionStatementSyntax>()?.Span.Contains(declaration.Span) == false);
    }

    private static bool IsLoop(SyntaxNode node) => node is ForStatementSyntax or CommonForEachStatementSyntax or WhileStatementSyntax or DoStatementSyntax;
}
