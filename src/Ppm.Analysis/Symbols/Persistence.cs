using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Symbols;

/// <summary>Says which values can live across a boundary.</summary>
public static class Persistence
{
    /// <summary>What can be an argument or a result: an unmanaged value or a string.</summary>
    public static bool CanPass(ITypeSymbol type) => IsPlainBytes(type) || type.SpecialType == SpecialType.System_String;

    /// <summary>What can be saved within a method: tuples of those too, as Fork.Join returns them.</summary>
    public static bool CanPersist(ITypeSymbol type) =>
        CanPass(type)
        || (type is INamedTypeSymbol { IsTupleType: true } tuple
            && tuple.TupleElements.All(element => CanPersist(element.Type)));

    public static bool IsPlainBytes(ITypeSymbol type) => IsHandle(type) || type
        is { IsUnmanagedType: true, IsRefLikeType: false }
            and not (IPointerTypeSymbol or IFunctionPointerTypeSymbol)
            and not ITypeParameterSymbol { AllowsRefLikeType: true };

    public static bool IsHandle(ITypeSymbol? type) =>
        type?.Name is "PArray" or "PCell" or "PMatrix" && Boundaries.IsPpmType(type, type.Name);

    public static bool IsException(ITypeSymbol? type) => type switch
    {
        null => false,
        ITypeParameterSymbol parameter => parameter.ConstraintTypes.Any(IsException),
        { Name: "Exception", ContainingNamespace: { Name: "System", ContainingNamespace.IsGlobalNamespace: true } } =>
            true,
        _ => IsException(type.BaseType),
    };

    /// <summary>Whether the callee gets a copy of the argument, and hands its last value back.</summary>
    public static bool IsCopiedOut(IParameterSymbol parameter) => parameter.RefKind is RefKind.Ref or RefKind.Out;

    internal static int? InlineArrayLength(ITypeSymbol? type) => type?.GetAttributes()
        .FirstOrDefault(attribute => attribute.AttributeClass?.Name == "InlineArrayAttribute")?
        .ConstructorArguments.FirstOrDefault().Value as int?;

    internal static bool IsFromFramework(ISymbol symbol)
    {
        var space = symbol.ContainingNamespace;
        while (space is { ContainingNamespace.IsGlobalNamespace: false })
        {
            space = space.ContainingNamespace;
        }

        return space?.Name == "System" && symbol.DeclaringSyntaxReferences.IsEmpty;
    }
}
