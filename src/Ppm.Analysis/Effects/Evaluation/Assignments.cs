using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

/// <summary>Finds the variables that code may assign.</summary>
internal static class Assignments
{
    public static IEnumerable<IOperation> OperationsOf(BasicBlock block) =>
        block.BranchValue is { } value ? block.Operations.Append(value) : block.Operations;

    public static IEnumerable<object> In(IEnumerable<IOperation> operations) =>
        operations.SelectMany(operation => operation.DescendantsAndSelf()).SelectMany(By).Distinct();

    /// <summary>
    /// The variables that change behind the method's back: in a nested function, or through a reference.
    /// </summary>
    public static HashSet<object> Untracked(IOperation body)
    {
        var untracked = new HashSet<object>();
        foreach (var operation in body.Descendants())
        {
            var function = (operation as IAnonymousFunctionOperation)?.Symbol
                ?? (operation as ILocalFunctionOperation)?.Symbol;
            if (function is not null)
            {
                untracked.UnionWith(
                    In([operation]).OfType<ISymbol>().Where(variable => !IsDeclaredIn(variable, function)));
            }
            else if (operation.Syntax.Parent is RefExpressionSyntax || operation.Parent is IAddressOfOperation)
            {
                untracked.UnionWith(
                    VariablesOf(operation).Where(variable => variable is ISymbol symbol && !IsReference(symbol)));
            }
        }

        return untracked;
    }

    public static bool IsDeclaredIn(ISymbol? variable, IMethodSymbol function)
    {
        while (variable is not null && !SymbolEqualityComparer.Default.Equals(variable, function))
        {
            variable = variable.ContainingSymbol;
        }

        return variable is not null;
    }

    public static bool IsReference(ISymbol variable) =>
        variable is ILocalSymbol { IsRef: true } or IParameterSymbol { RefKind: not RefKind.None };

    /// <summary>
    /// Whether the graph captured a location, because a branch comes between finding it and storing to it.
    /// </summary>
    public static bool IsOfLocation(IFlowCaptureOperation capture)
    {
        var syntax = capture.Value.Syntax;
        while (syntax.Parent is ParenthesizedExpressionSyntax or ArgumentSyntax { Parent: TupleExpressionSyntax }
            or TupleExpressionSyntax)
        {
            syntax = syntax.Parent;
        }

        return syntax.Parent switch
        {
            AssignmentExpressionSyntax assignment => assignment.Left == syntax,
            ArgumentSyntax argument => !argument.RefKindKeyword.IsKind(SyntaxKind.None),
            MemberAccessExpressionSyntax { Parent: InvocationExpressionSyntax } => CanChange(capture.Value.Type),
            _ => false,
        };
    }

    /// <summary>Whether its methods can change the parts that a value of the type is known by.</summary>
    public static bool CanChange(ITypeSymbol? type) =>
        type is { IsReadOnly: false, TypeKind: TypeKind.Struct or TypeKind.Class } && !Shapes.IsView(type)
            && !Shapes.IsFramework(type);

    private static IEnumerable<object> By(IOperation operation) => operation switch
    {
        IAssignmentOperation assignment => VariablesOf(assignment.Target),
        IIncrementOrDecrementOperation increment => VariablesOf(increment.Target),
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => VariablesOf(argument.Value),
        IFlowCaptureOperation capture when IsOfLocation(capture) => VariablesOf(capture.Value),
        IInvocationOperation { TargetMethod.Name: "MoveNext", Instance: IFlowCaptureReferenceOperation enumerator }
            when Shapes.IsEnumerator(enumerator.Type) => [new Cursor(enumerator.Id)],
        IInvocationOperation { Instance: { } receiver, TargetMethod.IsReadOnly: false } when CanChange(receiver.Type) =>
            VariablesOf(receiver),
        _ => [],
    };

    private static IEnumerable<object> VariablesOf(IOperation? target) => target switch
    {
        ILocalReferenceOperation local => [local.Local],
        IParameterReferenceOperation parameter when Constructors.IsPrimary(parameter.Parameter) =>
            [parameter.Parameter, Slot.This],
        IParameterReferenceOperation parameter => [parameter.Parameter],
        IInstanceReferenceOperation => [Slot.This],
        IFlowCaptureReferenceOperation capture => [capture.Id],
        IMemberReferenceOperation { Instance: var owner } when !Shapes.IsView(owner?.Type) => VariablesOf(owner),
        ITupleOperation tuple => tuple.Elements.SelectMany(VariablesOf),
        IDeclarationExpressionOperation declaration => VariablesOf(declaration.Expression),
        IConversionOperation conversion => VariablesOf(conversion.Operand),
        _ => [],
    };
}
