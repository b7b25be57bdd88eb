using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>
/// Takes a persistable value apart into handles and exact texts of its primitives, leaving out padding.
/// </summary>
internal static class ValueFields
{
    /// <summary>The parts of a value, or null if reflection cannot show them all.</summary>
    public static List<object>? Of(object? value)
    {
        List<object> parts = [];
        return TryAdd(value, parts) ? parts : null;
    }

    /// <summary>
    /// The instance fields of a struct in the order of their declaration; null if they may not be all of it.
    /// </summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Trimming keeps the fields of structs.")]
    public static FieldInfo[]? FieldsOf(Type type) =>
        RuntimeFeature.IsDynamicCodeSupported && !type.IsDefined(typeof(InlineArrayAttribute))
            ? [.. type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .OrderBy(field => field.MetadataToken)]
            : null;

    private static bool TryAdd(object? value, List<object> parts)
    {
        object? part = value switch
        {
            null => "null",
            string text => $"\"{text}",
            Handle handle => handle,
            double number => $"{BitConverter.DoubleToUInt64Bits(number)}",
            float number => $"{BitConverter.SingleToUInt32Bits(number)}",
            Enum member => member.ToString("D"),
            _ when value.GetType().IsPrimitive => Convert.ToString(value, CultureInfo.InvariantCulture),
            _ => null,
        };
        if (part is not null)
        {
            parts.Add(part);
            return true;
        }

        // A declared size, as of a fixed buffer, or a vector's hidden lanes may hold bytes that no field covers.
        var type = value!.GetType();
        return type.IsValueType
            && type.StructLayoutAttribute is not { Size: > 1 }
            && type.FullName?.StartsWith("System.Numerics.Vector`1", StringComparison.Ordinal) != true
            && FieldsOf(type) is { } fields
            && fields.All(field => TryAdd(field.GetValue(value), parts));
    }
}
