using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>Something that can be loaded from and stored to, with its operands evaluated.</summary>
internal sealed record Place(IOperation Source)
{
    /// <summary>The variable that holds it.</summary>
    public object? Variable { get; init; }

    public ITypeSymbol? VariableType { get; init; }

    /// <summary>Which part of the variable or element it is.</summary>
    public string Field { get; init; } = "";

    /// <summary>The memory that holds it: a view that starts at the element.</summary>
    public Value? Element { get; init; }

    public Fact Bounds { get; init; } = Fact.True;

    /// <summary>What messages call the memory.</summary>
    public string Name { get; init; } = "";

    /// <summary>A property, and the call of its getter.</summary>
    public (IPropertySymbol Symbol, Call Call)? Property { get; init; }

    /// <summary>The targets of a deconstruction.</summary>
    public IReadOnlyList<Place>? Items { get; init; }

    /// <summary>The value, if it was loaded already or is in no storage.</summary>
    public Value? Loaded { get; init; }

    /// <summary>
    /// The static readonly member, or the <see cref="Slot"/>, that leads to the object in which it lies.
    /// </summary>
    public object? Owner { get; init; }
}

/// <summary>The variable for the index that the enumerator of a foreach statement has reached.</summary>
internal sealed record Cursor(object? Enumerator);

/// <summary>A call, with its operands evaluated. The arguments are in the order of the parameters.</summary>
internal sealed record Call(IMethodSymbol Method, IOperation Operation, Place? Receiver, IReadOnlyList<Place> Arguments)
{
    public Value This => Receiver?.Loaded ?? Value.None;

    public Value this[int ordinal] => ordinal < Arguments.Count ? Arguments[ordinal].Loaded ?? Value.None : Value.None;

    public Place? PlaceOf(Slot slot) =>
        slot == Slot.This ? Receiver : slot.Ordinal >= 0 && slot.Ordinal < Arguments.Count ? Arguments[slot.Ordinal]
            : null;

    public IEnumerable<Poly> Operands => Arguments.Prepend(Receiver).SelectMany(place => place?.Loaded?.Polys ?? []);
}
