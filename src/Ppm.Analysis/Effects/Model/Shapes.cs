using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>Says which parts the values of a type have.</summary>
internal sealed class Shapes
{
    private const int MaxDepth = 4;
    private const int MaxParts = 96;
    private static readonly string[] ViewParts = [Value.MemoryPart, Value.StartPart, Value.LengthPart];
    private readonly Dictionary<ITypeSymbol, List<(string, ITypeSymbol)>> known = new(SymbolEqualityComparer.Default);

    public static bool IsHandle(ITypeSymbol? type) =>
        type is INamedTypeSymbol { Arity: 1, Name: "PArray" or "PCell" or "PMatrix" }
            && Boundaries.IsPpmType(type, type.Name);

    public static bool IsSpan(ITypeSymbol? type) =>
        type is INamedTypeSymbol { Arity: 1, Name: "Span" or "ReadOnlySpan", ContainingNamespace.Name: "System" };

    public static bool IsEnumerator(ITypeSymbol? type) =>
        type is { Name: "Enumerator" } && (IsHandle(type.ContainingType) || IsSpan(type.ContainingType));

    public static bool IsView(ITypeSymbol? type) =>
        IsHandle(type) || IsSpan(type) || IsEnumerator(type) || type is IPointerTypeSymbol;

    public static bool IsInteger(ITypeSymbol? type) => type is { TypeKind: TypeKind.Enum } or
    {
        SpecialType: (>= SpecialType.System_Boolean and <= SpecialType.System_UInt64)
            or SpecialType.System_IntPtr or SpecialType.System_UIntPtr,
    };

    public static bool IsFramework(ISymbol symbol)
    {
        var space = symbol.ContainingNamespace;
        while (space?.ContainingNamespace is { IsGlobalNamespace: false } outer)
        {
            space = outer;
        }

        return space?.Name is "System" or "Microsoft" && symbol.DeclaringSyntaxReferences.IsEmpty;
    }

    /// <summary>
    /// An automatic property and a captured constructor parameter go by their own names, as in metadata.
    /// </summary>
    public static string FieldName(ISymbol member)
    {
        string name = ((member as IFieldSymbol)?.CorrespondingTupleField ?? member).Name;
        return "." + (name is ['<', ..] && name.IndexOf('>') is > 0 and var end ? name[1..end] : name);
    }

    /// <summary>What the type alone says of a number.</summary>
    public static Fact? RangeOf(ITypeSymbol? type, Poly number, string part = "") => type?.SpecialType switch
    {
        _ when part.EndsWith(Value.LengthPart, StringComparison.Ordinal) =>
            type?.Name == "PCell" ? Fact.Equal(number, 1) : Fact.AtMost(0, number),
        SpecialType.System_Boolean => Fact.InRange(number, 0, 2),
        SpecialType.System_Byte => Fact.InRange(number, 0, 1 << 8),
        SpecialType.System_UInt16 or SpecialType.System_Char => Fact.InRange(number, 0, 1 << 16),
        SpecialType.System_UInt32 or SpecialType.System_UInt64 or SpecialType.System_UIntPtr => Fact.AtMost(0, number),
        _ => null,
    };

    /// <summary>The parts, each with the type of the number or view that it belongs to.</summary>
    public List<(string Name, ITypeSymbol Type)> Of(ITypeSymbol type)
    {
        if (!known.TryGetValue(type, out var parts))
        {
            known[type] = parts = [];
            Add(parts, "", type, MaxDepth);
        }

        return parts;
    }

    public bool HoldsView(ITypeSymbol type, bool handlesOnly) =>
        Of(type).Exists(part => handlesOnly ? IsHandle(part.Type) : Value.IsIdentity(part.Name));

    /// <summary>Whether two values of the type that have the same parts are the same.</summary>
    public bool IsFullyKnown(ITypeSymbol type) =>
        type.IsUnmanagedType && Of(type) is { Count: < MaxParts } parts
        && parts.TrueForAll(part => IsInteger(part.Type) || IsHandle(part.Type));

    public bool HasField(ITypeSymbol? type, string field) =>
        type is not null && Of(type).Exists(part => Value.FieldOf(part.Name) == field
            || part.Name.StartsWith(field + ".", StringComparison.Ordinal));

    private static void Add(List<(string, ITypeSymbol)> parts, string prefix, ITypeSymbol type, int depth)
    {
        int before = parts.Count;
        if (type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable)
        {
            if (!IsInteger(nullable.TypeArguments[0]))
            {
                Add(parts, prefix, nullable.TypeArguments[0], depth);
            }
        }
        else if (IsView(type))
        {
            string[] names = type.Name == "PMatrix" ? [.. ViewParts, Value.ColumnsPart, Value.StridePart] : ViewParts;
            parts.AddRange(names.Select(name => (prefix + name, type)));
        }
        else if (type is IArrayTypeSymbol { IsSZArray: true })
        {
            parts.Add((prefix + Value.LengthPart, type));
        }
        else if (depth > 0 && type.TypeKind is TypeKind.Struct or TypeKind.Class
            && (type.IsTupleType || !IsFramework(type)))
        {
            foreach (var field in type.GetMembers().OfType<IFieldSymbol>().Where(IsTracked)
                .TakeWhile(_ => parts.Count < MaxParts))
            {
                Add(parts, prefix + FieldName(field), field.Type, type.IsValueType
                    ? depth - 1
                    : Math.Min(depth - 1, 1));
            }
        }

        // An object is also known by its identity.
        if (parts.Count == before || type.IsReferenceType)
        {
            parts.Add((prefix, type));
        }
    }

    // A number in an object can change through any reference to it.
    private static bool IsTracked(IFieldSymbol field) =>
        !field.IsStatic && field.RefKind == RefKind.None
        && SymbolEqualityComparer.Default.Equals(field.CorrespondingTupleField ?? field, field)
        && (field.ContainingType.IsValueType || field.IsReadOnly || IsHandle(field.Type));
}
