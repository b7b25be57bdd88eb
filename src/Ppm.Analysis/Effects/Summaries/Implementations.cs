using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>Finds the methods that a virtual or interface call can reach.</summary>
internal sealed class Implementations(Compilation compilation)
{
    private const int MaxTargets = 16;
    private readonly Dictionary<IMethodSymbol, List<IMethodSymbol>> known = new(SymbolEqualityComparer.Default);
    private ILookup<ISymbol?, INamedTypeSymbol>? subtypes;

    public static bool IsDispatched(IMethodSymbol method) =>
        method is { IsSealed: false } && (method.IsAbstract || method.IsVirtual || method.IsOverride)
        && method.ContainingType.TypeKind is TypeKind.Class or TypeKind.Interface;

    /// <summary>What a call runs on an object of exactly this type.</summary>
    public static IMethodSymbol? In(ITypeSymbol type, IMethodSymbol method)
    {
        var declared = method.ContainingType.TypeKind != TypeKind.Interface ? method
            : type.AllInterfaces.SelectMany(contract => contract.GetMembers(method.Name))
                .Where(member => IsSame(member, method))
                .Select(type.FindImplementationForInterfaceMember).OfType<IMethodSymbol>().FirstOrDefault();
        return declared is null ? null
            : Lineage(type).SelectMany(owner => owner.GetMembers(declared.Name)).OfType<IMethodSymbol>()
                .FirstOrDefault(member => Overrides(member, declared)) ?? declared;
    }

    /// <summary>
    /// All that can be called on an object of the type by one who knows only its base or an interface.
    /// </summary>
    public static IEnumerable<IMethodSymbol> AllIn(ITypeSymbol? type) =>
        type is not { TypeKind: TypeKind.Class or TypeKind.Struct } || Shapes.IsFramework(type) || Shapes.IsView(type)
            ? []
            : type.AllInterfaces.Concat(Lineage(type)).SelectMany(owner => owner.GetMembers()).OfType<IMethodSymbol>()
                .Where(IsDispatched).Select(method => In(type, method)).OfType<IMethodSymbol>();

    public static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) =>
        container.GetMembers().OfType<INamespaceOrTypeSymbol>()
            .SelectMany(member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));

    /// <summary>Those of this compilation. Too many unrelated types implement the framework's contracts.</summary>
    public List<IMethodSymbol> Of(IMethodSymbol method)
    {
        method = method.OriginalDefinition;
        if (!IsDispatched(method) || Shapes.IsFramework(method))
        {
            return [];
        }

        if (!known.TryGetValue(method, out var targets))
        {
            subtypes ??= TypesIn(compilation.Assembly.GlobalNamespace).Where(type => !type.IsAbstract)
                .SelectMany(type => Lineage(type).Concat(type.AllInterfaces), (type, owner) => (type, owner))
                .ToLookup(pair => pair.owner.OriginalDefinition, pair => pair.type, SymbolEqualityComparer.Default);
            targets = [.. subtypes[method.ContainingType].Select(type => In(type, method)).OfType<IMethodSymbol>()
                .Concat(method.IsAbstract ? [] : [method]).Distinct<IMethodSymbol>(SymbolEqualityComparer.Default)];
            known[method] = targets = targets.Count <= MaxTargets ? targets : [];
        }

        return targets;
    }

    private static bool IsSame(ISymbol first, ISymbol second) =>
        SymbolEqualityComparer.Default.Equals(first.OriginalDefinition, second.OriginalDefinition);

    private static bool Overrides(IMethodSymbol? method, IMethodSymbol declared)
    {
        while (method is not null && !IsSame(method, declared))
        {
            method = method.OverriddenMethod;
        }

        return method is not null;
    }

    private static IEnumerable<ITypeSymbol> Lineage(ITypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
        {
            yield return type;
        }
    }
}
