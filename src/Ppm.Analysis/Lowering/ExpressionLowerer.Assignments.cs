using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

// A compound assignment reads before its right side runs, and applying the user's operator to a temporary keeps all
// its conversions:   a[i] += P()   becomes   __t1 = a[i]; call P into __t2; __t1 += __t2; a[i] = __t1
internal sealed partial class ExpressionLowerer
{
    private Code LowerAssignment(AssignmentExpressionSyntax assignment)
    {
        if (assignment.IsKind(SyntaxKind.SimpleAssignmentExpression)
            || !(scan.HoldsBoundary(assignment.Right) || scan.HasAutoCommit(assignment))
            || model.GetOperation(assignment) is IEventAssignmentOperation
                or ICompoundAssignmentOperation { OperatorMethod.IsStatic: false })
        {
            return LowerOperands(assignment);
        }

        var value = ReadPlace(assignment.Left);
        if (!assignment.IsKind(SyntaxKind.CoalesceAssignmentExpression))
        {
            Combine(value, assignment);
            WritePlace(assignment, assignment.Left, value);
            return $"{value}";
        }

        ChooseOnNull(value, () => { }, () =>
        {
            AssignTo(value, assignment.Right);
            WritePlace(assignment, assignment.Left, value);
        });
        return SymbolEqualityComparer.Default.Equals(OwnTypeOf(assignment), value.Type)
            ? Code.Of($"{value}")
            : Code.Of($"{value}.GetValueOrDefault()");
    }

    private void Combine(Variable value, AssignmentExpressionSyntax assignment)
    {
        string combine = assignment.OperatorToken.Text;
        if (model.GetOperation(assignment)
            is ICompoundAssignmentOperation { IsLifted: false, InConversion.MethodSymbol: { } conversion }
            && !Persistence.IsFromFramework(conversion)
            && Persistence.CanPersist(conversion.ReturnType))
        {
            var converted = builder.Keep($"{value}", conversion.ReturnType, assignment.Left);
            builder.Assign(
                value, $"({value.Type})({converted} {combine[..^1]} ({Lower(assignment.Right)}))", assignment);
        }
        else
        {
            builder.Emit($"{value} {combine} {Lower(assignment.Right)};", assignment);
        }
    }

    /// <summary>A ++ or -- with an automatic commit between its read and its write.</summary>
    private Code LowerStep(ExpressionSyntax step, ExpressionSyntax place)
    {
        var value = ReadPlace(place);
        Code stepped = step is PrefixUnaryExpressionSyntax prefix
            ? Code.Of($"{prefix.OperatorToken.Text}{value}")
            : Code.Of($"{value}{((PostfixUnaryExpressionSyntax)step).OperatorToken.Text}");
        var result = builder.Keep(stepped, value.Type, step);
        WritePlace(step, place, value);
        return $"{result}";
    }

    private Variable ReadPlace(ExpressionSyntax place)
    {
        FixPlace(place);
        return builder.Keep(rewrites.CodeOf(place), OwnTypeOf(place), place);
    }

    private void WritePlace(ExpressionSyntax assignment, ExpressionSyntax place, Variable value)
    {
        if (scan.TakeAutoCommit(assignment))
        {
            builder.Commit(assignment);
        }

        ICodePart target = builder.Variables.Find(place) is { IsRefLocal: false } local
            ? new Store(local)
            : rewrites.CodeOf(place);
        builder.Emit($"{target} = {value};", assignment);
    }
}
