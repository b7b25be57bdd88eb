using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Capsules;

namespace Ppm.Storage;

/// <summary>What gives a stored type's bytes their meaning.</summary>
/// <param name="Name">The type's name.</param>
/// <param name="Bytes">Its size; 0 for a string or void.</param>
/// <param name="Fields">
/// Its fields as text. Empty for a type of .NET or Ppm, and where reflection cannot show them.
/// </param>
internal sealed record TypeLayout(string Name, long Bytes, string Fields)
{
    // A struct that holds a handle to its own wrapping reaches types without end.
    private const int MaxExtraNesting = 4;

    private static readonly ConditionalWeakTable<Type, TypeLayout[]> Cache = [];

    /// <summary>The layout of a type, and then of all that it holds, directly or through handles.</summary>
    public static TypeLayout[] Of(Type type) => Cache.GetValue(type, Describe);

    public static TypeLayout Read(RecordReader reader) => new(reader.GetText(), reader.GetNumber(), reader.GetText());

    public static void Write(RecordWriter writer, TypeLayout layout) =>
        writer.Put(layout.Name).Put(layout.Bytes).Put(layout.Fields);

    /// <summary>Says how a stored type differs from the current one of its name. Null if none does.</summary>
    public static string? FindChange(IEnumerable<TypeLayout> stored, IEnumerable<TypeLayout> current)
    {
        // A change of size shows in every type around it, so the innermost is the one to name.
        foreach (var before in stored.Reverse())
        {
            var namesakes = current.Where(layout => layout.Name == before.Name).ToList();
            if (namesakes.Count > 0 && !namesakes.Exists(before.Matches))
            {
                return PrintableText.Escape(
                    $"the layout of the type {before.Name} has changed from {before} to {namesakes[0]}");
            }
        }

        return null;
    }

    public override string ToString() => Fields.Length == 0 ? $"{Bytes} bytes" : $"{{ {Fields} }} in {Bytes} bytes";

    private static TypeLayout[] Describe(Type root)
    {
        List<Type> types = [root];
        List<TypeLayout> layouts = [];
        int maxNesting = TypeNames.Nesting([root]) + MaxExtraNesting;
        for (int index = 0; index < types.Count; index++)
        {
            var type = types[index];
            var fields = FieldsOf(type);
            long bytes = type.IsValueType && type != typeof(void) ? RuntimeHelpers.SizeOf(type.TypeHandle) : 0;
            string packing = fields.Length > 0 && type.StructLayoutAttribute is { Pack: 1 or 2 or 4 } layout
                ? $"; pack {layout.Pack}"
                : "";
            layouts.Add(new(TypeNames.Of(type), bytes, string.Join("; ", fields.Select(Describe)) + packing));
            var parts = fields.Select(field => field.FieldType).Concat(type.GenericTypeArguments);
            types.AddRange([.. parts.Where(part => TypeNames.Nesting([part]) <= maxNesting).Except(types)]);
        }

        return [.. layouts];
    }

    private static string Describe(FieldInfo field)
    {
        string name = field.Name.StartsWith('<') ? field.Name[1..].Split('>')[0] : field.Name;
        string offset = field.DeclaringType!.IsExplicitLayout
            ? $" at {field.GetCustomAttribute<FieldOffsetAttribute>()?.Value}"
            : "";
        return $"{TypeNames.Of(field.FieldType)} {name}{offset}";
    }

    // The private fields of .NET and of Ppm may be renamed in any version.
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Trimming keeps the fields of structs.")]
    private static FieldInfo[] FieldsOf(Type type) =>
        !type.IsValueType || !RuntimeFeature.IsDynamicCodeSupported || type.Assembly == typeof(TypeLayout).Assembly
        || type.Assembly.FullName?.StartsWith("System.", StringComparison.Ordinal) == true
            ? []
            : ValueFields.FieldsOf(type)
                ?? type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);

    private bool Matches(TypeLayout other) =>
        Bytes == other.Bytes && (Fields == other.Fields || Fields.Length == 0 || other.Fields.Length == 0);
}
