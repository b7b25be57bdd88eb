using System.Globalization;

namespace Ppm.Capsules;

/// <summary>Users' text for a message, where it must not act on a terminal.</summary>
internal static class PrintableText
{
    public static string Quote(string text) => $"\"{Escape(text)}\"";

    public static string Escape(string text) => string.Concat(text.Select(character =>
        char.IsControl(character) || char.GetUnicodeCategory(character) == UnicodeCategory.Format
            ? $"\\u{(int)character:X4}"
            : character.ToString()));
}
