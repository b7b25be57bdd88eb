using System.Globalization;
using System.Text;
using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>
/// What is stored of a root call, to recognise it when it is made again and to name it when it is not.
/// </summary>
/// <param name="Method">The method's name.</param>
/// <param name="BytesHash">Of the arguments' bytes.</param>
/// <param name="FieldsHash">Of the arguments' fields, which leaves out the padding of structs.</param>
/// <param name="NonHandlesHash">The same without handles, to notice arrays that are made anew at each start.</param>
/// <param name="Text">The call as a person would write it, shortened.</param>
internal sealed record CallIdentity(string Method, long BytesHash, long FieldsHash, long NonHandlesHash, string Text)
{
    private const int MaxArgumentText = 60;

    public static CallIdentity Of(Invocation call)
    {
        StringBuilder all = new(), nonHandles = new();
        foreach (var argument in call.Arguments)
        {
            var fields = ValueFields.Of(argument.Value) ?? [Convert.ToHexString(call.Values.AsSpan(argument.Bytes))];
            foreach (object? field in fields)
            {
                string text = field is Handle handle ? $"{handle.Location}+{handle.Length}#{handle.Stamp}" : $"{field}";
                all.Append(CultureInfo.InvariantCulture, $"{text.Length}:{text}");
                nonHandles.Append(field is Handle ? "*" : $"{text.Length}:{text}");
            }
        }

        string name = call.Method.Name.Split('(')[0];
        return new(
            call.Method.Name,
            StableHash.Of(call.Values),
            StableHash.Of(all.ToString()),
            StableHash.Of(nonHandles.ToString()),
            $"{name}({string.Join(", ", call.Arguments.Select(argument => Show(argument.Value)))})");
    }

    public bool IsSameAs(CallIdentity other) =>
        Method == other.Method && (BytesHash == other.BytesHash || FieldsHash == other.FieldsHash);

    /// <summary>The refusal of another call while this one is unfinished.</summary>
    public PpmException RefuseWhileUnfinished(CallIdentity other) => new(
        $"The run of {Text} is unfinished, so {other.Text} cannot start. {Difference(other)}"
        + "Make the first call again to resume it, or drop it with Abandon()."
        + (Method == other.Method ? "" : " A program of several steps skips its finished ones with RunOnce."));

    /// <summary>The refusal of another call under the name that remembers this one's result.</summary>
    public PpmException RefuseUnderName(string name, CallIdentity other) => new(
        $"The name {PrintableText.Quote(name)} holds the result of {Text}, not of {other.Text}. {Difference(other)}"
        + "Use another name, or forget that result with Delete.");

    private static string Show(object? value) => value switch
    {
        null => "null",
        string text => PrintableText.Quote(Shorten(text)),
        _ => PrintableText.Escape(Shorten(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")),
    };

    private static string Shorten(string text) =>
        text.Length <= MaxArgumentText ? text : text[..MaxArgumentText] + "...";

    private string Difference(CallIdentity other) =>
        Method == other.Method && NonHandlesHash == other.NonHandlesHash
            ? "Only their handles differ: CreateArray and CreateCell make new ones at each start, "
                + "and GetOrCreateArray finds the same one again. "
            : Text == other.Text ? $"They differ in what is not shown; the methods are {Method} and {other.Method}. "
                : "";
}
