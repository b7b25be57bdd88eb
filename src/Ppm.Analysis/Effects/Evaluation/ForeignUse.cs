using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>What a method that cannot be looked into does with a view. In doubt, it reads and then writes.</summary>
internal readonly record struct ForeignUse(
    bool Reads, bool Writes, bool WritesAll = false, bool IsAsLongAsSource = false)
{
    private static readonly ForeignUse ReadOnly = new(Reads: true, Writes: false);
    private static readonly ForeignUse InPlace = new(Reads: true, Writes: true);
    private static readonly ForeignUse Overwrite = new(Reads: false, Writes: true);

    /// <param name="parameter">Null for the receiver.</param>
    /// <param name="argument">The type of what is passed.</param>
    public static ForeignUse Of(IMethodSymbol method, IParameterSymbol? parameter, ITypeSymbol? argument)
    {
        var type = parameter?.Type ?? argument;
        if (type?.Name == "ReadOnlySpan"
            || (parameter?.RefKind is RefKind.In or RefKind.RefReadOnlyParameter && !Shapes.IsView(type)))
        {
            return ReadOnly;
        }

        if (parameter?.RefKind == RefKind.Out)
        {
            return Overwrite with { WritesAll = true };
        }

        if (!Shapes.IsHandle(method.ContainingType)
            && (!Shapes.IsFramework(method) || method.MethodKind == MethodKind.DelegateInvoke))
        {
            // A generic method or an interface's receiver cannot reach the handles in a value, but by calling back.
            bool isOpaque = parameter is null
                || parameter.OriginalDefinition.Type is ITypeParameterSymbol
                    && method.MethodKind != MethodKind.DelegateInvoke;
            return isOpaque ? default : Shapes.IsSpan(type) && parameter!.Name == "destination" ? Overwrite : InPlace;
        }

        bool isWritable = Shapes.IsSpan(type) || type is IPointerTypeSymbol || parameter?.RefKind == RefKind.Ref;
        return (method.Name, parameter?.Name) switch
        {
            _ when !isWritable =>
                type is { Name: "IEnumerable" } || (Shapes.IsHandle(type) && parameter is null) ? ReadOnly : default,
            ("Overlaps" or "AsPointer" or "AreSame" or "ByteOffset" or "op_Equality" or "op_Inequality", _) => default,
            (var name, _) when Starts(name, "Prefetch") => default,
            ("Clear" or "Fill" or "NextBytes" or "ReadExactly", _) => Overwrite with { WritesAll = true },
            ("CopyTo", "destination") => Overwrite with { WritesAll = true, IsAsLongAsSource = true },
            (_, "destination") when method.ContainingType.Name == "TensorPrimitives" =>
                Overwrite with { WritesAll = true, IsAsLongAsSource = true },
            (_, "destination" or "utf8Destination" or "buffer")
                when !method.Name.EndsWith("InPlace", StringComparison.Ordinal) => Overwrite,
            ("Sort" or "Reverse" or "Shuffle", _) => InPlace,
            (var name, _) when Starts(name, "Replace") || name.EndsWith("InPlace", StringComparison.Ordinal) => InPlace,
            _ when parameter is null || method.ContainingType.Name == "MemoryExtensions" => ReadOnly,
            (var name, _) when Starts(name, "Load", "Read", "Gather", "Broadcast", "MaskLoad", "Create") => ReadOnly,
            (var name, _) when Starts(name, "Store", "MaskStore", "Write") => Overwrite,
            _ => Shapes.IsSpan(type) ? Overwrite : InPlace,
        };
    }

    private static bool Starts(string name, params string[] prefixes) =>
        prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));
}
