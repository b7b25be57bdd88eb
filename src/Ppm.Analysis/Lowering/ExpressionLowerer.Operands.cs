using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

// Most expressions evaluate their operands from left to right and then do one thing. Those before the last boundary
// are fixed beforehand, and the user's text is kept around them.
internal sealed partial class ExpressionLowerer
{
    private enum Use
    {
        Value,

        /// <summary>It is assigned or passed by reference: what is fixed is which place it means.</summary>
        Place,

        /// <summary>As a place if it is a variable of a value type, whose address C# passes; else as a value.</summary>
        Receiver,

        /// <summary>It is concatenated, so its ToString runs at once.</summary>
        Text,
    }

    private readonly record struct Operand(ExpressionSyntax Expression, Use Use = Use.Value);

    private Code LowerOperands(ExpressionSyntax expression)
    {
        if (scan.TakeAutoCommit(expression))
        {
            FixAll(OperandsOf(expression));
            builder.Commit(expression);
        }
        else
        {
            FixBeforeLastBoundary([.. OperandsOf(expression)]);
        }

        KeepInferredNames(expression);
        return $"{expression}";
    }

    private void FixBeforeLastBoundary(List<Operand> operands)
    {
        int last = operands.FindLastIndex(operand => scan.HoldsBoundary(operand.Expression));
        if (last >= 0)
        {
            FixAll(operands.Take(last));
            LowerInPlace(operands[last].Expression);
        }
    }

    /// <summary>In the order of evaluation. A boundary that is in none of them is refused as left over.</summary>
    private IEnumerable<Operand> OperandsOf(ExpressionSyntax expression) => expression switch
    {
        InvocationExpressionSyntax call => [.. CalleeOf(call), .. ArgumentsOf(call.ArgumentList)],
        MemberAccessExpressionSyntax access => ReceiverOf(access.Expression, model.GetSymbolInfo(access).Symbol),
        ElementAccessExpressionSyntax access =>
            [new(access.Expression, Use.Receiver), .. ArgumentsOf(access.ArgumentList)],
        ElementBindingExpressionSyntax access => ArgumentsOf(access.ArgumentList),
        ImplicitElementAccessSyntax access => ArgumentsOf(access.ArgumentList),
        AssignmentExpressionSyntax assignment => [new(assignment.Left, Use.Place), new(assignment.Right)],
        BinaryExpressionSyntax binary => [new(binary.Left, UseOfLeft(binary)), new(binary.Right)],
        BaseObjectCreationExpressionSyntax creation =>
            [.. ArgumentsOf(creation.ArgumentList), .. ItemsOf(creation.Initializer)],
        ArrayCreationExpressionSyntax array =>
            [.. array.Type.RankSpecifiers[0].Sizes.Select(size => new Operand(size)), .. ItemsOf(array.Initializer)],
        ImplicitArrayCreationExpressionSyntax array => ItemsOf(array.Initializer),
        StackAllocArrayCreationExpressionSyntax { Type: ArrayTypeSyntax type } array =>
            [.. type.RankSpecifiers[0].Sizes.Select(size => new Operand(size)), .. ItemsOf(array.Initializer)],
        ImplicitStackAllocArrayCreationExpressionSyntax array => ItemsOf(array.Initializer),
        InitializerExpressionSyntax items => ItemsOf(items),
        CollectionExpressionSyntax collection => ElementsOf(collection),
        TupleExpressionSyntax tuple => tuple.Arguments.Select(element =>
            new Operand(element.Expression, IsDeconstructionTarget(tuple) ? Use.Place : Use.Value)),
        AnonymousObjectCreationExpressionSyntax creation =>
            creation.Initializers.Select(member => new Operand(member.Expression)),
        InterpolatedStringExpressionSyntax text =>
            text.Contents.OfType<InterpolationSyntax>().Select(hole => new Operand(hole.Expression)),
        QueryExpressionSyntax query => [new(query.FromClause.Expression)],
        SwitchExpressionSyntax choice => [new(choice.GoverningExpression)],
        CastExpressionSyntax cast => [new(cast.Expression)],
        PrefixUnaryExpressionSyntax or PostfixUnaryExpressionSyntax or RefExpressionSyntax or ThrowExpressionSyntax
            or RangeExpressionSyntax or IsPatternExpressionSyntax or ConditionalExpressionSyntax
            or ConditionalAccessExpressionSyntax or WithExpressionSyntax =>
            expression.ChildNodes().OfType<ExpressionSyntax>().Select(child => new Operand(child)),
        _ => [],
    };

    private static bool IsDeconstructionTarget(SyntaxNode tuple) => tuple.Parent switch
    {
        AssignmentExpressionSyntax assignment => assignment.Left == tuple,
        ArgumentSyntax { Parent: TupleExpressionSyntax outer } => IsDeconstructionTarget(outer),
        _ => false,
    };

    private Use UseOfLeft(BinaryExpressionSyntax binary) =>
        model.GetOperation(binary) is IBinaryOperation
        {
            OperatorMethod: null, Type.SpecialType: SpecialType.System_String,
        }
        && model.GetTypeInfo(binary.Left).Type is { SpecialType: not SpecialType.System_String }
        && !model.GetConversion(binary.Left).IsUserDefined
            ? Use.Text
            : Use.Value;

    private Operand[] CalleeOf(InvocationExpressionSyntax call) => model.GetSymbolInfo(call).Symbol switch
    {
        null or IMethodSymbol { MethodKind: MethodKind.DelegateInvoke }
            when call.Expression is not MemberAccessExpressionSyntax
            {
                Name.Identifier.Text: "Invoke",
            } => [new(call.Expression)],
        var target when call.Expression is MemberAccessExpressionSyntax access => ReceiverOf(access.Expression, target),
        _ => [],
    };

    private Operand[] ReceiverOf(ExpressionSyntax receiver, ISymbol? member)
    {
        var extended = (member as IMethodSymbol)?.ReducedFrom?.Parameters[0]
            ?? member?.ContainingType?.ExtensionParameter;
        return member is { IsStatic: true } and not IMethodSymbol { ReducedFrom: not null } or INamespaceOrTypeSymbol
            ? []
            : [new(receiver, extended is { RefKind: RefKind.None } || IsCopiedFor(receiver, member)
                ? Use.Value
                : Use.Receiver)];
    }

    // C# boxes an enum for HasFlag, and guards a readonly field from a method that might change it.
    private bool IsCopiedFor(ExpressionSyntax receiver, ISymbol? member) =>
        member is { Name: "HasFlag", ContainingType.SpecialType: SpecialType.System_Enum }
        || (member is IMethodSymbol { IsReadOnly: false, IsExtensionMethod: false, ContainingType: { IsValueType: true, IsReadOnly: false } }
            && model.GetSymbolInfo(receiver).Symbol is IFieldSymbol { IsReadOnly: true });

    private IEnumerable<Operand> ArgumentsOf(BaseArgumentListSyntax? list) =>
        (list?.Arguments ?? default).Select(argument => new Operand(argument.Expression, UseOf(argument)));

    private Use UseOf(ArgumentSyntax argument) =>
        !argument.RefKindKeyword.IsKind(SyntaxKind.None) ? Use.Place
        : model.GetOperation(argument)
            is IArgumentOperation { Parameter.RefKind: not RefKind.None, Value: not IConversionOperation }
            && IsVariable(Unwrap(argument.Expression)) ? Use.Place
        : Use.Value;

    private IEnumerable<Operand> ItemsOf(InitializerExpressionSyntax? initializer) =>
        (initializer?.Expressions ?? default).SelectMany(item => item switch
        {
            AssignmentExpressionSyntax member when initializer.IsKind(SyntaxKind.ObjectInitializerExpression) =>
                OperandsOf(member.Left).Concat(ItemOf(member.Right)),
            _ => ItemOf(item),
        });

    private IEnumerable<Operand> ItemOf(ExpressionSyntax item) =>
        item is InitializerExpressionSyntax nested ? ItemsOf(nested) : [new(item)];

    private IEnumerable<Operand> ElementsOf(CollectionExpressionSyntax collection)
    {
        var last = collection.Elements.LastOrDefault(scan.HoldsBoundary);
        foreach (var element in collection.Elements)
        {
            if (element is SpreadElementSyntax && element.SpanStart < last?.SpanStart)
            {
                method.RefuseBoundaryIn(last!, "a collection expression after a spread");
            }

            yield return new((ExpressionSyntax)element.ChildNodes().Single());
        }
    }

    // (x, P()) names its first element x, which (__t1, __t2) would not.
    private void KeepInferredNames(ExpressionSyntax expression)
    {
        foreach (var element in expression.ChildNodes())
        {
            if (element.ChildNodes().ToList() is [ExpressionSyntax value]
                && rewrites.Replacements.TryGetValue(value, out var replacement)
                && value.TryGetInferredMemberName() is { } name)
            {
                if (element is AnonymousObjectMemberDeclaratorSyntax)
                {
                    rewrites.Replacements[element] = $"@{name} = {replacement}";
                }
                else if (expression is TupleExpressionSyntax tuple
                    && !IsDeconstructionTarget(tuple)
                    && model.GetTypeInfo(tuple).Type is INamedTypeSymbol { IsTupleType: true } type
                    && type.TupleElements[tuple.Arguments.IndexOf((ArgumentSyntax)element)].Name == name)
                {
                    rewrites.Replacements[element] = $"@{name}: {replacement}";
                }
            }
        }
    }
}
