using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Lowering;

/// <summary>
/// Finds a branch such as <c>() => Fib(n - 1)</c>, whose arguments cannot throw and touch no memory. The parent
/// evaluates them, so that the branch and the call share one boundary.
/// </summary>
internal static class DirectCall
{
    public static IInvocationOperation? In(IAnonymousFunctionOperation lambda, MethodScan scan)
    {
        var only = lambda.Body.Operations switch
        {
            [IReturnOperation { ReturnedValue: var value }] => value,
            [IExpressionStatementOperation { Operation: { Type.SpecialType: SpecialType.System_Void } effect },
                IReturnOperation] => effect,
            _ => null,
        };
        // The parent would evaluate the arguments outside a checked or unchecked that stood around the call.
        return only is IInvocationOperation { Syntax.Parent: not ExpressionSyntax or LambdaExpressionSyntax } call
            && scan.BoundaryCall(call.Syntax) is not null
            && Boundaries.KindOf(call.TargetMethod) == BoundaryKind.PersistentCall
            && (call.Instance is null || IsHarmless(call.Instance))
            && call.Arguments.All(argument =>
                argument.Parameter is { RefKind: RefKind.None or RefKind.In } && IsHarmless(argument.Value))
                ? call
                : null;
    }

    private static bool IsHarmless(IOperation value) => value switch
    {
        { ConstantValue.HasValue: true } or IDefaultValueOperation => true,
        ILocalReferenceOperation or IParameterReferenceOperation => true,
        IFieldReferenceOperation { Instance: { Type.IsValueType: true } instance } => IsHarmless(instance),
        IConversionOperation { IsChecked: false, OperatorMethod: null } conversion =>
            IsPrimitive(conversion) && IsPrimitive(conversion.Operand) && IsHarmless(conversion.Operand),
        IUnaryOperation { IsChecked: false, OperatorMethod: null } unary =>
            IsPrimitive(unary) && IsHarmless(unary.Operand),
        IBinaryOperation { IsChecked: false, OperatorMethod: null } binary =>
            IsPrimitive(binary.LeftOperand) && IsHarmless(binary.LeftOperand) && IsHarmless(binary.RightOperand)
            && (binary.OperatorKind is not (BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder)
                || binary.RightOperand.ConstantValue.Value is int and > 0 or long and > 0),
        _ => false,
    };

    private static bool IsPrimitive(IOperation value) =>
        value.Type?.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_Double
            and not SpecialType.System_Decimal;
}
