using Microsoft.CodeAnalysis;

namespace Ppm.Analysis;

/// <summary>The one place that says which calls are capsule boundaries.</summary>
public static class Boundaries
{
    public static BoundaryKind KindOf(IMethodSymbol target)
    {
        if (IsPpmType(target.ContainingType, "Capsule"))
        {
            return target.Name == "Commit" ? BoundaryKind.Commit : BoundaryKind.None;
        }

        if (IsPpmType(target.ContainingType, "Fork"))
        {
            return target.Name switch
            {
                "Join" => BoundaryKind.Join,
                "For" => BoundaryKind.For,
                "ForRange" => BoundaryKind.ForRange,
                _ => BoundaryKind.None,
            };
        }

        return IsPersistent(target) ? BoundaryKind.PersistentCall
            : IsCommit(target) ? BoundaryKind.CommitCall
            : BoundaryKind.None;
    }

    public static bool IsPersistent(IMethodSymbol method) => Attribute(method, "PersistentAttribute") is not null;

    public static bool IsCommit(IMethodSymbol method) => Attribute(method, "CommitAttribute") is not null;

    public static bool IsAutoCommit(IMethodSymbol method) =>
        Attribute(method, "PersistentAttribute") is { } attribute
        && attribute.NamedArguments.Any(argument => argument is { Key: "AutoCommit", Value.Value: true });

    public static bool IsPpmType(ITypeSymbol? type, string name) =>
        type is { ContainingType: null, ContainingNamespace: { Name: "Ppm", ContainingNamespace.IsGlobalNamespace: true } }
        && type.Name == name;

    private static AttributeData? Attribute(IMethodSymbol method, string name) =>
        (method.ReducedFrom ?? method).OriginalDefinition.GetAttributes()
            .FirstOrDefault(attribute => IsPpmType(attribute.AttributeClass, name));
}
