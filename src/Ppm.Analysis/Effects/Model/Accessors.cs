using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>Finds a property's accessors. An override may leave one to its base.</summary>
internal static class Accessors
{
    public static IMethodSymbol? Getter(IPropertySymbol? property) =>
        property is null ? null : property.GetMethod ?? Getter(property.OverriddenProperty);

    public static IMethodSymbol? Setter(IPropertySymbol? property) =>
        property is null ? null : property.SetMethod ?? Setter(property.OverriddenProperty);
}
