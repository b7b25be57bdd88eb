using System.Globalization;
using Microsoft.CodeAnalysis;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Generators.Emit;

internal enum SlotKind
{
    Bytes,
    Text,
    Exception,
}

/// <summary>
/// One value in a closure or among a call's results. A tuple that holds a string has one per element.
/// </summary>
/// <param name="Value">The expression that reads it.</param>
/// <param name="Target">The expression that is assigned when it is loaded.</param>
/// <param name="Type">Its type.</param>
internal sealed record Slot(string Value, string Target, ITypeSymbol Type)
{
    public SlotKind Kind { get; } = Persistence.IsPlainBytes(Type) ? SlotKind.Bytes
        : Type.SpecialType == SpecialType.System_String ? SlotKind.Text
        : SlotKind.Exception;

    public static Slot This(ITypeSymbol type) => new("this", Writable("this"), type);

    public static List<Slot> Of(IEnumerable<Variable> variables) =>
    [
        .. variables.SelectMany(variable =>
            Split(variable.Name, variable.IsReadOnlyReference
                ? Writable(variable.Name)
                : variable.Name, variable.Type)),
    ];

    /// <summary>The room in a closure, after so much else.</summary>
    public static string RoomOf(IEnumerable<Slot> slots, string before = "0") => Sum(slots
        .Select(slot => slot.Kind == SlotKind.Bytes ? slot.FixedRoom : $"{Names.Runtime}Closure.SizeOf({slot.Value})")
        .Prepend(before));

    /// <summary>The room among results, where a string or an exception is only an address.</summary>
    public static string ResultRoomOf(IEnumerable<Slot> slots) => Sum(slots.Select(slot => slot.FixedRoom));

    public static string Sum(IEnumerable<string> terms)
    {
        int known = 0;
        var others = new List<string>();
        foreach (string term in terms)
        {
            if (int.TryParse(term, NumberStyles.None, CultureInfo.InvariantCulture, out int bytes))
            {
                known += bytes;
            }
            else
            {
                others.Add(term);
            }
        }

        string constant = known.ToString(CultureInfo.InvariantCulture);
        return string.Join(" + ", known > 0 || others.Count == 0 ? others.Prepend(constant) : others);
    }

    private string FixedRoom => Kind != SlotKind.Bytes || Type.TypeKind == TypeKind.Enum ? "8" : Type.SpecialType switch
    {
        SpecialType.System_Decimal => "16",
        >= SpecialType.System_Boolean and <= SpecialType.System_Double => "8",
        _ when Persistence.IsHandle(Type) && Type.Name != "PMatrix" => "16",
        _ => $"{Names.Runtime}Closure.SizeOf<{Names.Of(Type)}>()",
    };

    private static string Writable(string name) => $"global::System.Runtime.CompilerServices.Unsafe.AsRef(in {name})";

    private static IEnumerable<Slot> Split(string value, string target, ITypeSymbol type) =>
        type is INamedTypeSymbol { IsTupleType: true } tuple && !Persistence.IsPlainBytes(type)
            ? tuple.TupleElements.SelectMany(
                (element, i) => Split($"{value}.Item{i + 1}", $"{target}.Item{i + 1}", element.Type))
            : [new(value, target, type)];
}
