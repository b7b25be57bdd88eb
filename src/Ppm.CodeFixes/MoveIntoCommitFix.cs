using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis;
using Ppm.Analysis.Symbols;

namespace Ppm.CodeFixes;

/// <summary>
/// Moves the smallest expression around an unrepeatable call whose value can be saved into a [Commit] method.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(MoveIntoCommitFix))]
[Shared]
public sealed class MoveIntoCommitFix() : MethodFix("PPM005", "Move into a [Commit] method")
{
    private protected override MethodDeclarationSyntax? Repair(MethodEdit edit, IReadOnlyList<SyntaxNode> sites)
    {
        var moved = sites.Select(site => Movable(edit, site)).OfType<IOperation>().ToList();
        var outermost = moved.Where(each => !moved.Exists(other => each.Syntax.Ancestors().Contains(other.Syntax)))
            .GroupBy(each => each.Syntax).ToDictionary(same => same.Key, same => same.First());
        return outermost.Count == 0
            ? null
            : edit.Method.ReplaceNodes(outermost.Keys, (site, _) => Move(edit, outermost[site]).WithTriviaFrom(site));
    }

    private static IOperation? Movable(MethodEdit edit, SyntaxNode site)
    {
        var candidates = site.AncestorsAndSelf()
            .TakeWhile(
                node => node is not (StatementSyntax or AnonymousFunctionExpressionSyntax or MemberDeclarationSyntax))
            .OfType<ExpressionSyntax>().Select(node => edit.Semantics.GetOperation(node, edit.Cancel));
        var moved = candidates.FirstOrDefault(each => each is not (null or IArgumentOperation) && !IsLocation(each)
            && (IsDiscarded(each) || (each.Type is { } type && Persistence.CanPass(type))));
        return moved is not null && !moved.DescendantsAndSelf().Any(IsBoundary)
            && edit.Semantics.AnalyzeDataFlow(moved.Syntax) is { Succeeded: true } flow
            && !flow.WrittenInside.Except(flow.VariablesDeclared, SymbolEqualityComparer.Default).Any()
            && flow.DataFlowsOut.IsEmpty
            && Operands(moved).TrueForAll(operand => Persistence.CanPass(operand.Type))
                ? moved
                : null;
    }

    private static bool IsDiscarded(IOperation value) =>
        value.Type?.SpecialType == SpecialType.System_Void || value.Parent is IExpressionStatementOperation;

    /// <summary>Whether it is stored to or changed in place, so that a copy of its value would not do.</summary>
    private static bool IsLocation(IOperation value) => value.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == value,
        IIncrementOrDecrementOperation or IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } => true,
        IFieldReferenceOperation or IPropertyReferenceOperation or ITupleOperation => IsLocation(value.Parent),
        IInvocationOperation { TargetMethod.IsReadOnly: false } =>
            value is IFieldReferenceOperation { Type: { IsValueType: true, IsReadOnly: false } },
        _ => false,
    };

    private static bool IsBoundary(IOperation operation) =>
        operation is IInvocationOperation call && Boundaries.KindOf(call.TargetMethod) != BoundaryKind.None;

    /// <summary>The variables that the expression takes from the method.</summary>
    private static List<(ITypeSymbol Type, string Name)> Operands(IOperation moved) =>
    [
        .. (from use in moved.DescendantsAndSelf()
            let variable = (ISymbol?)(use as ILocalReferenceOperation)?.Local
                ?? (use as IParameterReferenceOperation)?.Parameter
            where variable is { IsImplicitlyDeclared: false, Locations: [var declaration] }
                && use.Syntax is IdentifierNameSyntax
                && !(declaration.SourceTree == moved.Syntax.SyntaxTree
                && moved.Syntax.Span.Contains(declaration.SourceSpan))
            group use.Type by use.Syntax.ToString() into uses
            select (uses.First(), uses.Key)),
    ];

    private static ExpressionSyntax Move(MethodEdit edit, IOperation moved)
    {
        var operands = Operands(moved);
        var result = moved.Type is { } type && Persistence.CanPass(type)
            && moved.Parent is not IExpressionStatementOperation
            ? type
            : edit.Semantics.Compilation.GetSpecialType(SpecialType.System_Void);
        bool usesThis = moved.DescendantsAndSelf()
            .Any(use =>
                use is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance });
        var helper = new Helper("Commit", MemberName(moved), result, operands, usesThis);
        return edit.CallHelper(helper, $" => {moved.Syntax};", operands.Select(operand => operand.Name));
    }

    private static string MemberName(IOperation moved) =>
        moved.DescendantsAndSelf().Reverse().Prepend(moved)
            .Select(each =>
                (each as IInvocationOperation)?.TargetMethod.Name ?? (each as IMemberReferenceOperation)?.Member.Name)
            .FirstOrDefault(name => SyntaxFacts.IsValidIdentifier(name)) is { } name
                ? char.ToUpperInvariant(name[0]) + name[1..]
                : "Step";
}
