using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Symbols;

internal enum Change
{
    None,

    /// <summary>It is passed by reference to code that cannot be seen, such as a method of a type parameter.</summary>
    Possible,

    Certain,
}

/// <summary>Says whether a use of a variable changes it, also through the methods of a struct.</summary>
internal sealed class Mutation(Compilation compilation)
{
    private readonly Dictionary<IMethodSymbol, Change> changesToThis = new(SymbolEqualityComparer.Default);

    public Change Of(IOperation use)
    {
        bool isValue = use.Type is { IsReferenceType: false };
        return use.Parent switch
        {
            IAssignmentOperation assignment when assignment.Target == use => Change.Certain,
            IIncrementOrDecrementOperation or IAddressOfOperation => Change.Certain,
            IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } => Change.Certain,
            ITupleOperation tuple when IsDeconstructionTarget(tuple) => Change.Certain,
            _ when use.Syntax.Parent is RefExpressionSyntax => IsReadOnlyAlias(use) ? Change.None : Change.Certain,
            IFieldReferenceOperation field when isValue => Of(field),
            IInlineArrayAccessOperation access when access.Instance == use =>
                access.Type?.Name == "Span" ? Change.Possible : Of(access),
            IConversionOperation { Type.Name: "Span" } when isValue => Change.Possible,
            IInvocationOperation call when isValue => OfCall(call.TargetMethod, use),
            IPropertyReferenceOperation property when isValue => OfProperty(property, use),
            IImplicitIndexerReferenceOperation { IndexerSymbol: IPropertySymbol indexer } access
                when isValue && access.Instance == use => OfProperty(access, use, indexer),
            _ => Change.None,
        };
    }

    private static bool IsDeconstructionTarget(ITupleOperation tuple) => tuple.Parent switch
    {
        IDeconstructionAssignmentOperation assignment => assignment.Target == tuple,
        ITupleOperation outer => IsDeconstructionTarget(outer),
        _ => false,
    };

    private static bool IsReadOnlyAlias(IOperation use) =>
        use.Parent?.Parent is IVariableDeclaratorOperation { Symbol.RefKind: RefKind.RefReadOnly };

    private Change OfProperty(IPropertyReferenceOperation reference, IOperation receiver) =>
        OfProperty(reference, receiver, reference.Property);

    private Change OfProperty(IOperation reference, IOperation receiver, IPropertySymbol property) =>
        Of(reference) == Change.Certain && property.SetMethod is { } setter ? OfCall(setter, receiver)
        : property.GetMethod is { } getter ? OfCall(getter, receiver)
        : Change.None;

    private Change OfCall(IMethodSymbol method, IOperation receiver)
    {
        if (method.ContainingType.ExtensionParameter is { } extended)
        {
            return extended.RefKind == RefKind.Ref ? Change.Certain : Change.None;
        }

        if (receiver.Type is ITypeParameterSymbol)
        {
            return Change.Possible;
        }

        method = method.OriginalDefinition;
        if (method.IsReadOnly || method.IsStatic
            || method.ContainingType is { IsReadOnly: true } or { IsValueType: false })
        {
            return Change.None;
        }

        if (!changesToThis.TryGetValue(method, out var change))
        {
            changesToThis[method] = Change.None; // What a recursive call changes, the rest of the body shows.
            changesToThis[method] = change = OfBody(method);
        }

        return change;
    }

    private Change OfBody(IMethodSymbol method)
    {
        var syntax =
            (method.PartialImplementationPart ?? method).DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();
        if (syntax is null
            || !compilation.ContainsSyntaxTree(syntax.SyntaxTree)
            || compilation.GetSemanticModel(syntax.SyntaxTree).GetOperation(syntax) is not { } body)
        {
            // A method that is not readonly and gives no result has little else to do.
            return method.ReturnsVoid && method.Name != "Deconstruct" ? Change.Certain : Change.Possible;
        }

        return body.Descendants().Where(IsPartOfThis).Select(Of).DefaultIfEmpty().Max();
    }

    private static bool IsPartOfThis(IOperation operation) => operation
        is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }
        or IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } };
}
