using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

// An operand that may not run is lowered behind a jump:
//     a ? P() : b   becomes   if (!a) goto __else; __t = P(); goto __end; __else: __t = b; __end:
internal sealed partial class ExpressionLowerer
{
    /// <summary>Null unless a boundary is in a part that may not run.</summary>
    private Code? LowerConditional(ExpressionSyntax expression) => expression switch
    {
        BinaryExpressionSyntax binary when scan.HoldsBoundary(binary.Right) => binary.Kind() switch
        {
            SyntaxKind.LogicalAndExpression or SyntaxKind.LogicalOrExpression => LowerLogical(binary),
            SyntaxKind.CoalesceExpression => LowerCoalesce(binary),
            _ => null,
        },
        ConditionalExpressionSyntax choice when scan.HoldsBoundary(choice.WhenTrue)
            || scan.HoldsBoundary(choice.WhenFalse) =>
            LowerChoice(choice),
        ConditionalAccessExpressionSyntax access when scan.HoldsBoundary(access.WhenNotNull) => LowerAccess(access),
        SwitchExpressionSyntax choice when choice.Arms.Any(scan.HoldsBoundary) => LowerSwitch(choice),
        _ => null,
    };

    private void Choose(Action<Label> jumpUnlessFirst, Action first, Action second)
    {
        var (otherwise, end) = (builder.NewLabel("else"), builder.NewLabel("end"));
        jumpUnlessFirst(otherwise);
        first();
        builder.Goto(end);
        builder.Mark(otherwise);
        second();
        builder.Mark(end);
    }

    private Code LowerLogical(BinaryExpressionSyntax binary)
    {
        var value = ResultOf(binary);
        if (model.GetOperation(binary)
            is not IBinaryOperation { OperatorMethod: null, Type.SpecialType: SpecialType.System_Boolean })
        {
            method.RefuseBoundaryIn(binary.Right, "the right operand of a user-defined && or ||");
        }

        bool isAnd = binary.IsKind(SyntaxKind.LogicalAndExpression);
        Action evaluate = () => AssignTo(value, binary.Right);
        Action skip = () => builder.Assign(value, $"{(isAnd ? "false" : "true")}");
        Choose(target => JumpUnless(binary.Left, target), isAnd ? evaluate : skip, isAnd ? skip : evaluate);
        return $"{value}";
    }

    private Code LowerChoice(ConditionalExpressionSyntax choice)
    {
        if (choice.WhenTrue is RefExpressionSyntax)
        {
            method.RefuseBoundaryIn(choice, "a conditional reference");
        }

        var value = ResultOf(choice);
        Choose(
            target => JumpUnless(choice.Condition, target),
            () => AssignTo(value, choice.WhenTrue),
            () => AssignTo(value, choice.WhenFalse));
        return $"{value}";
    }

    private Code LowerCoalesce(BinaryExpressionSyntax binary)
    {
        var value = ResultOf(binary);
        var left = builder.Keep(Lower(binary.Left), model.GetTypeInfo(binary.Left).Type ?? value.Type, binary.Left);
        ChooseOnNull(left, () => builder.Assign(value, $"{left} ?? throw null"), () => AssignTo(value, binary.Right));
        return $"{value}";
    }

    private Code LowerAccess(ConditionalAccessExpressionSyntax access)
    {
        var type = OwnTypeOf(access.Expression);
        Code receiver = IsTimeless(Unwrap(access.Expression))
            ? rewrites.CodeOf(access.Expression)
            : Code.Of($"{builder.Keep(Lower(access.Expression), type, access.Expression)}");
        if (type is ITypeParameterSymbol { IsReferenceType: false })
        {
            method.RefuseBoundaryIn(access.WhenNotNull, "a ?. on a type parameter");
        }

        var binding = access.WhenNotNull.DescendantNodesAndSelf()
            .First(node => node is MemberBindingExpressionSyntax or ElementBindingExpressionSyntax);
        rewrites.Receivers[binding] = type.IsValueType ? Code.Of($"{receiver}.GetValueOrDefault()") : receiver;
        if (OwnTypeOf(access).SpecialType == SpecialType.System_Void || access.Parent is ExpressionStatementSyntax)
        {
            ChooseOnNull(receiver, () => Discard(access.WhenNotNull), () => { });
            return Nothing;
        }

        var value = ResultOf(access);
        ChooseOnNull(receiver, () => AssignTo(value, access.WhenNotNull), () => builder.Assign(value, $"default"));
        return $"{value}";
    }

    private void ChooseOnNull(ICodePart tested, Action notNull, Action isNull) =>
        Choose(target => builder.Emit($"if ({tested} is null) {builder.Jump(target)}"), notNull, isNull);

    private Code LowerSwitch(SwitchExpressionSyntax choice)
    {
        var subject = KeepSubject(choice.GoverningExpression);
        var (value, end) = (ResultOf(choice), builder.NewLabel("end"));
        foreach (var arm in choice.Arms)
        {
            var next = builder.NewLabel("next");
            builder.InScope(() =>
            {
                JumpUnlessMatches(subject, arm.Pattern, arm.WhenClause, next);
                AssignTo(value, arm.Expression);
                builder.Goto(end);
            });
            builder.Mark(next);
        }

        if (choice.Arms[^1] is not { Pattern: DiscardPatternSyntax, WhenClause: null })
        {
            Code unmatched = subject.Type.IsRefLikeType ? Nothing : Code.Of($"(object){subject}");
            builder.EmitExit(
                $"throw new global::System.Runtime.CompilerServices.SwitchExpressionException({unmatched});", choice);
        }

        builder.Mark(end);
        return $"{value}";
    }

    private ITypeSymbol OwnTypeOf(ExpressionSyntax expression) =>
        model.GetTypeInfo(expression).Type ?? SpillTypeOf(expression);
}
