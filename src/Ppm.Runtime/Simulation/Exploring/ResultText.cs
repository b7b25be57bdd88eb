using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Simulation;

/// <summary>A scenario's result, written out by its contents while its machine is still open.</summary>
internal sealed class ResultText
{
    private const int MaxDepth = 200;
    private const int ShownLength = 240;

    private readonly StringBuilder text = new();
    private readonly HashSet<object> enclosing = new(ReferenceEqualityComparer.Instance);

    public ResultText(object? result)
    {
        Add(result, depth: 0);
        Hash = Dice.Mix(0, MemoryMarshal.AsBytes(text.ToString().AsSpan()));
    }

    public ulong Hash { get; }

    /// <summary>The text, or the part of it in which it first differs from another.</summary>
    public string Show(ResultText? other)
    {
        string whole = text.ToString();
        int same = whole.AsSpan().CommonPrefixLength(other?.text.ToString());
        int start = same < ShownLength / 2 ? 0 : same - (ShownLength / 4);
        int end = Math.Min(whole.Length, start + ShownLength);
        return $"{(start > 0 ? "..." : "")}{PrintableText.Escape(whole[start..end])}{(end < whole.Length ? "..." : "")}";
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A field that is trimmed away was never set.")]
    private static IEnumerable<FieldInfo> FieldsOf(Type? type) => type is null ? [] : FieldsOf(type.BaseType).Concat(
        type.GetFields(
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly));

    private void Add(object? value, int depth)
    {
        if (depth > MaxDepth)
        {
            throw new PpmException(
                $"The scenario's result is nested more than {MaxDepth} deep. Return a list instead.");
        }

        string? simple = value switch
        {
            null => "null",
            string words => $"\"{words.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
            Exception exception => $"{exception.GetType().Name}: {exception.Message}",
            DateTime or DateTimeOffset or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
            bool or char or Enum or Type or Delegate or StringBuilder or Machine => value.ToString(),
            IFormattable number
                when value.GetType().Namespace?.StartsWith("System", StringComparison.Ordinal) == true =>
                number.ToString(null, CultureInfo.InvariantCulture),
            IHandle { Handle.IsDefault: true } => "default",
            _ => enclosing.Add(value) ? null : "(cycle)",
        };
        if (simple is not null)
        {
            text.Append(simple);
            return;
        }

        var (brackets, parts) = value switch
        {
            IHandle handle => ("[]", handle.Contents),
            IEnumerable items => ("[]", items),
            ITuple tuple => ("()", Enumerable.Range(0, tuple.Length).Select(index => tuple[index])),
            _ => ("{}", FieldsOf(value!.GetType()).Select(field => field.GetValue(value))),
        };
        text.Append(brackets[0]);
        string separator = "";
        foreach (object? part in parts)
        {
            text.Append(separator);
            Add(part, depth + 1);
            separator = ", ";
        }

        text.Append(brackets[1]);
        enclosing.Remove(value!);
    }
}
