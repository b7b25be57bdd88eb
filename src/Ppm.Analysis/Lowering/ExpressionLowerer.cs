using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

/// <summary>
/// Takes the boundaries out of expressions, and keeps the order of evaluation:
/// <c>F(i++, P())</c> becomes <c>__t1 = i++; call P into __t2; F(__t1, __t2)</c>.
/// </summary>
internal sealed partial class ExpressionLowerer(BodyBuilder builder, RegionLowering regions)
{
    private readonly MethodContext method = builder.Method;
    private readonly MethodScan scan = builder.Method.Scan;
    private readonly SemanticModel model = builder.Method.Model;
    private readonly Rewrites rewrites = builder.Method.Rewrites;

    private static Code Nothing => new(0, 0);

    /// <summary>Emits all up to the last boundary. What is returned must be evaluated before anything else.</summary>
    public Code Lower(ExpressionSyntax expression)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!scan.HoldsBoundary(expression))
        {
            return rewrites.CodeOf(expression);
        }

        if (scan.BoundaryCall(expression) is { } call)
        {
            return LowerBoundary((InvocationExpressionSyntax)expression, call);
        }

        return expression switch
        {
            // In parentheses, __t1.X could be read as a cast.
            ParenthesizedExpressionSyntax { Expression: MemberAccessExpressionSyntax member } => Lower(member),
            ParenthesizedExpressionSyntax inner => Parenthesize(Lower(inner.Expression)),
            CheckedExpressionSyntax block => LowerChecked(block),
            AssignmentExpressionSyntax assignment => LowerAssignment(assignment),
            PrefixUnaryExpressionSyntax step when scan.HasAutoCommit(step) => LowerStep(step, step.Operand),
            PostfixUnaryExpressionSyntax step when scan.HasAutoCommit(step) => LowerStep(step, step.Operand),
            InterpolatedStringExpressionSyntax text => LowerInterpolation(text),
            _ => LowerConditional(expression) ?? LowerInitializer(expression) ?? LowerOperands(expression),
        };
    }

    /// <summary>Lowers an expression whose parent will be copied.</summary>
    public void LowerInPlace(ExpressionSyntax expression)
    {
        if (scan.HoldsBoundary(expression))
        {
            rewrites.Replacements[expression] = Lower(expression);
        }
    }

    /// <summary>Evaluates an expression for its effects.</summary>
    public void Discard(ExpressionSyntax expression)
    {
        var rest = Lower(expression);
        if (expression is ThrowExpressionSyntax)
        {
            builder.EmitExit($"{rest};", expression);
        }
        else if (rest is { Parts.Count: > 0, AsVariable: null })
        {
            builder.Emit($"{rest};", expression);
        }
    }

    public void AssignTo(Variable target, ExpressionSyntax value)
    {
        if (value is ThrowExpressionSyntax)
        {
            Discard(value);
        }
        else
        {
            // As a variable, a local shows that this is only a copy, which need not keep a call from being a tail call.
            builder.Assign(target, builder.Variables.Find(value) is { IsRefLocal: false } local
                ? Code.Of($"{local}")
                : Lower(value), value);
        }
    }

    /// <summary>Evaluates what a switch or a using works on into a temporary.</summary>
    public Variable KeepSubject(ExpressionSyntax subject) =>
        builder.Keep(Lower(subject), SpillTypeOf(subject), subject);

    public void JumpUnless(ExpressionSyntax? condition, Label target)
    {
        if (condition is null || condition.IsKind(SyntaxKind.TrueLiteralExpression))
        {
            return;
        }

        var test = Lower(condition);
        Code jump = builder.Jump(target);

        // Another type's operator ! need not be the opposite of its operator true.
        bool isBool = model.GetTypeInfo(condition).Type?.SpecialType == SpecialType.System_Boolean;
        builder.Emit(isBool ? Code.Of($"if (!({test})) {jump}") : Code.Of($"if ({test}) {{ }} else {jump}"), condition);
    }

    public void JumpUnlessMatches(Variable subject, PatternSyntax pattern, WhenClauseSyntax? guard, Label target)
    {
        if (pattern is not DiscardPatternSyntax)
        {
            builder.Emit($"if (!({subject} is {pattern})) {builder.Jump(target)}", pattern);
        }

        JumpUnless(guard?.Condition, target);
    }

    private static Code Parenthesize(Code code) => code.AsVariable is null ? Code.Of($"({code})") : code;

    private static ExpressionSyntax Unwrap(ExpressionSyntax expression) => expression switch
    {
        ParenthesizedExpressionSyntax inner => Unwrap(inner.Expression),
        PostfixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.SuppressNullableWarningExpression } inner =>
            Unwrap(inner.Operand),
        _ => expression,
    };

    private Code LowerChecked(CheckedExpressionSyntax expression)
    {
        var value = builder.Variables.Temporary(SpillTypeOf(expression.Expression), expression);
        builder.InScope(() => AssignTo(value, expression.Expression), expression.Keyword.Text, isHome: false);
        return $"{value}";
    }

    /// <summary>A temporary for an expression that is computed by several statements.</summary>
    private Variable ResultOf(ExpressionSyntax expression) =>
        builder.Variables.Temporary(model.GetOperation(expression)?.Type ?? SpillTypeOf(expression), expression);
}
