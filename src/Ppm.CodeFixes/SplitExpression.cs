using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.CodeFixes;

/// <summary>A store or a call, as locals that evaluate its operands and a rest that does nothing but write.</summary>
internal sealed class SplitExpression
{
    private readonly MethodEdit edit;
    private readonly HashSet<ISymbol> changed;

    private SplitExpression(MethodEdit edit, ExpressionSyntax original)
    {
        (this.edit, Original, Rest) = (edit, original, original);
        var written = original.DescendantNodes().OfType<ExpressionSyntax>()
            .Where(node => node is AssignmentExpressionSyntax or InvocationExpressionSyntax
                or PrefixUnaryExpressionSyntax or PostfixUnaryExpressionSyntax or TupleExpressionSyntax)
            .SelectMany(node => edit.Semantics.AnalyzeDataFlow(node)?.WrittenInside ?? []);
        changed = new(written, SymbolEqualityComparer.Default);
    }

    public ExpressionSyntax Original { get; }

    public List<string> Declarations { get; } = [];

    public ExpressionSyntax Rest { get; private set; }

    /// <summary>Null if it cannot be written so.</summary>
    public static SplitExpression? Of(MethodEdit edit, ExpressionSyntax site, bool isValueUsed)
    {
        var split = new SplitExpression(edit, site);
        var rest = site switch
        {
            InvocationExpressionSyntax call => split.Call(call),
            AssignmentExpressionSyntax assignment when site.IsKind(SyntaxKind.SimpleAssignmentExpression) =>
                $"{split.Location(assignment.Left)} = {split.Value(assignment.Right, "value", edit.TypeOf(assignment.Left))}",
            AssignmentExpressionSyntax assignment when !site.IsKind(SyntaxKind.CoalesceAssignmentExpression) =>
                split.Update(assignment.Left, assignment.OperatorToken.Text[..^1], assignment.Right),
            PrefixUnaryExpressionSyntax step => split.Update(step.Operand, step.OperatorToken.Text[..1], null),
            PostfixUnaryExpressionSyntax step when !isValueUsed =>
                split.Update(step.Operand, step.OperatorToken.Text[..1], null),
            _ => null,
        };
        split.Rest = SyntaxFactory.ParseExpression(rest ?? "");
        return rest is null || site.ContainsDirectives ? null : split;
    }

    private string? Call(InvocationExpressionSyntax call)
    {
        var receiver = (call.Expression as MemberAccessExpressionSyntax)?.Expression;
        if (call.ArgumentList.Arguments.Any(
            each => !each.RefKindKeyword.IsKind(SyntaxKind.None) && !IsStable(each.Expression))
            || (receiver is not null && !IsStable(receiver) && edit.TypeOf(receiver) is { IsReadOnly: false }))
        {
            return null;
        }

        string target = Location(call.Expression);
        var arguments = call.ArgumentList.Arguments.Select(argument => argument.RefKindKeyword.IsKind(SyntaxKind.None)
            ? (argument.NameColon is null ? "" : $"{argument.NameColon} ") + Value(argument.Expression, "value")
            : argument.ToString());
        return $"{target}({string.Join(", ", arguments)})";
    }

    private string Update(ExpressionSyntax target, string operation, ExpressionSyntax? operand)
    {
        var type = edit.TypeOf(target)!;
        string location = Location(target), value = edit.FreshName("value");
        bool isPlain = type.SpecialType is >= SpecialType.System_Int32 and <= SpecialType.System_Double
            && (operand is null || edit.Semantics.ClassifyConversion(operand, type).IsImplicit);
        if (isPlain)
        {
            bool isPrimary = operand is not (BinaryExpressionSyntax or ConditionalExpressionSyntax
                or AssignmentExpressionSyntax or SwitchExpressionSyntax);
            string right = isPrimary ? operand?.ToString() ?? "1" : $"({operand})";
            Declarations.Add($"{edit.NameOf(type)} {value} = {location} {operation} {right};");
        }
        else
        {
            Declarations.Add($"{edit.NameOf(type)} {value} = {location};");
            Declarations.Add(operand is null ? $"{value}{operation}{operation};" : $"{value} {operation}= {operand};");
        }

        return $"{location} = {value}";
    }

    /// <summary>The same location, with its operands evaluated.</summary>
    private string Location(ExpressionSyntax location) => location switch
    {
        ElementAccessExpressionSyntax element => Value(element.Expression, "array")
            + $"[{string.Join(", ", element.ArgumentList.Arguments.Select(index => Value(index.Expression, "index")))}]",
        MemberAccessExpressionSyntax member => edit.TypeOf(member.Expression) is { IsReadOnly: true }
            ? $"{Value(member.Expression, "target")}.{member.Name}"
            : $"{Location(member.Expression)}.{member.Name}",
        TupleExpressionSyntax tuple =>
            $"({string.Join(", ", tuple.Arguments.Select(item => Location(item.Expression)))})",
        _ => location.ToString(),
    };

    private string Value(ExpressionSyntax value, string name, ITypeSymbol? type = null)
    {
        if (IsStable(value))
        {
            return value.ToString();
        }

        name = edit.FreshName(name);
        type ??= edit.Semantics.GetTypeInfo(value, edit.Cancel).ConvertedType;
        Declarations.Add($"{(type is null ? "var" : edit.NameOf(type))} {name} = {value};");
        return name;
    }

    /// <summary>
    /// Whether it touches no memory, and gives the same value however late and often it is evaluated.
    /// </summary>
    private bool IsStable(ExpressionSyntax value) =>
        edit.Semantics.GetOperation(value is ParenthesizedExpressionSyntax inner
            ? inner.Expression
            : value, edit.Cancel) is not { } whole
            ? value is NameSyntax or MemberAccessExpressionSyntax
            : whole.ConstantValue.HasValue
                || whole.DescendantsAndSelf().All(part => IsStable(part) && !IsChanged(part));

    private bool IsChanged(IOperation operation) =>
        ((ISymbol?)(operation as ILocalReferenceOperation)?.Local
            ?? (operation as IParameterReferenceOperation)?.Parameter) is { } variable
        && changed.Contains(variable);

    private static bool IsStable(IOperation operation) => operation.ConstantValue.HasValue || operation
        is ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation or ITupleOperation
        or IFieldReferenceOperation or IConditionalOperation or IDefaultValueOperation
        or IBinaryOperation { OperatorMethod: null } or IUnaryOperation { OperatorMethod: null }
        or IConversionOperation { OperatorMethod: null }
        or IPropertyReferenceOperation
        {
            Property: { Name: "Length" or "Rows" or "Columns", ContainingType.Name: "PArray" or "PMatrix" },
        };
}
