using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

// Fixes an operand now, for an expression that is evaluated after a boundary.
internal sealed partial class ExpressionLowerer
{
    /// <summary>Code that gives the expression's present value whenever, and however often, it is evaluated.</summary>
    public Code Spill(ExpressionSyntax expression)
    {
        FixValue(expression);
        return rewrites.CodeOf(expression);
    }

    /// <summary>As <see cref="Spill"/>, but a struct that is a variable stays that variable.</summary>
    public Code SpillReceiver(ExpressionSyntax expression)
    {
        FixAll([new(expression, Use.Receiver)]);
        return rewrites.CodeOf(expression);
    }

    private void FixAll(IEnumerable<Operand> operands)
    {
        foreach (var (expression, use) in operands)
        {
            if (use == Use.Text && !IsTimeless(expression))
            {
                var text = method.TypeOf(SpecialType.System_String);
                rewrites.Replacements[expression] =
                    $"{builder.Keep($"\"\" + ({Lower(expression)})", text, expression)}";
            }
            else if (use == Use.Place || (use == Use.Receiver && IsStructVariable(Unwrap(expression))))
            {
                FixPlace(expression);
            }
            else
            {
                FixValue(expression);
            }
        }
    }

    private void FixValue(ExpressionSyntax expression)
    {
        expression = Unwrap(expression);
        var type = SpillTypeOf(expression);
        bool isConverted = model.GetConversion(expression).IsUserDefined;
        if (IsTimeless(expression) && !(isConverted && Persistence.CanPersist(type)))
        {
            return;
        }

        if (expression is RefExpressionSyntax reference)
        {
            FixPlace(reference.Expression);
        }
        else if (expression is CastExpressionSyntax { Type: ArrayTypeSyntax, Expression: var items }
            && IsListOfItems(Unwrap(items)))
        {
            FixValue(items);
        }
        else if (IsMethodGroup(expression))
        {
            // A delegate holds a copy of a struct.
            FixAll(OperandsOf(expression).Select(receiver => receiver with { Use = Use.Value }));
        }
        else if (IsListOfItems(expression) && !isConverted)
        {
            FixAll(OperandsOf(expression));
            KeepInferredNames(expression);
        }
        else
        {
            rewrites.Replacements[expression] = $"{KeepUnlessKept(Lower(expression), type, expression)}";
        }
    }

    private Variable KeepUnlessKept(Code value, ITypeSymbol type, SyntaxNode origin) =>
        value.AsVariable is { Symbol: null } kept && SymbolEqualityComparer.Default.Equals(kept.Type, type)
            ? kept
            : builder.Keep(value, type, origin);

    private void FixPlace(ExpressionSyntax expression)
    {
        expression = Unwrap(expression);
        if (expression is InvocationExpressionSyntax or ConditionalExpressionSyntax or PrefixUnaryExpressionSyntax
            or AssignmentExpressionSyntax)
        {
            method.Refuse(
                expression,
                "This reference is taken before a boundary and used after it",
                "Compute what follows it into a local first");
        }
        else
        {
            FixAll(OperandsOf(expression));
        }
    }

    /// <summary>Whether it only puts its operands together, so that saving them is as good as saving it.</summary>
    private bool IsListOfItems(ExpressionSyntax expression) => expression switch
    {
        TupleExpressionSyntax or ImplicitArrayCreationExpressionSyntax
            or ArrayCreationExpressionSyntax { Initializer: not null } => true,
        CollectionExpressionSyntax collection => !collection.Elements.Any(SyntaxKind.SpreadElement)
            && SpillTypeOf(collection) is var type
            && (type is IArrayTypeSymbol || Persistence.IsFromFramework(type)),
        _ => false,
    };

    private bool IsMethodGroup(ExpressionSyntax expression) =>
        expression is SimpleNameSyntax or MemberAccessExpressionSyntax
        && model.GetSymbolInfo(expression).Symbol is IMethodSymbol;

    private bool IsStructVariable(ExpressionSyntax expression) =>
        model.GetTypeInfo(expression).Type is { IsReferenceType: false } && IsVariable(expression);

    private bool IsVariable(ExpressionSyntax expression) => model.GetOperation(expression) switch
    {
        { ConstantValue.HasValue: true } => false,
        ILocalReferenceOperation or IParameterReferenceOperation or IFieldReferenceOperation
            or IInstanceReferenceOperation or IArrayElementReferenceOperation or IInlineArrayAccessOperation => true,
        IPropertyReferenceOperation reference => reference.Property.RefKind != RefKind.None,
        IImplicitIndexerReferenceOperation { IndexerSymbol: IPropertySymbol indexer } =>
            indexer.RefKind != RefKind.None,
        IInvocationOperation call => call.TargetMethod.RefKind != RefKind.None,
        IConditionalOperation choice => choice.IsRef,
        _ => false,
    };

    /// <summary>Whether the expression has the same value after a boundary, so that it need not be saved.</summary>
    private bool IsTimeless(ExpressionSyntax expression)
    {
        if (scan.SymbolOf(expression) is { } symbol)
        {
            return scan.IsStable(symbol);
        }

        return expression is LiteralExpressionSyntax or AnonymousFunctionExpressionSyntax or ThisExpressionSyntax
                or DefaultExpressionSyntax or TypeOfExpressionSyntax or SizeOfExpressionSyntax
                or OmittedArraySizeExpressionSyntax or CollectionExpressionSyntax { Elements.Count: 0 }
            || model.GetConstantValue(expression).HasValue
            || (expression is NameSyntax or MemberAccessExpressionSyntax
                && model.GetSymbolInfo(expression).Symbol switch
                {
                    INamespaceOrTypeSymbol or IFieldSymbol { IsStatic: true, IsReadOnly: true } => true,

                    // Such as CultureInfo.InvariantCulture and Console.Out.
                    IPropertySymbol { IsStatic: true, SetMethod: null, Type: var type } property =>
                        Persistence.IsFromFramework(property) && !Persistence.CanPersist(type),
                    _ => false,
                });
    }

    /// <summary>
    /// The expression's own type, so that the text around it binds as before; but the type that it is converted to
    /// where the conversion is the user's code, or gives the expression its type.
    /// </summary>
    private ITypeSymbol SpillTypeOf(ExpressionSyntax expression)
    {
        expression = Unwrap(expression);
        var (info, conversion) = (model.GetTypeInfo(expression), model.GetConversion(expression));
        bool converts = conversion.IsUserDefined
            ? !Persistence.IsFromFramework(conversion.MethodSymbol!)
            : conversion.IsConditionalExpression || conversion.IsSwitchExpression || conversion.IsTupleLiteralConversion
                || conversion.IsInterpolatedString || conversion.IsInterpolatedStringHandler || conversion.IsStackAlloc
                || conversion.IsInlineArray || conversion.IsConstantExpression;
        return (converts ? info.ConvertedType : info.Type) ?? info.ConvertedType ?? info.Type
            ?? method.TypeOf(SpecialType.System_Object);
    }
}
