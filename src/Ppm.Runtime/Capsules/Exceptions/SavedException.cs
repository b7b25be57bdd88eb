using System.Collections.Concurrent;
using System.ComponentModel;

namespace Ppm.CompilerServices;

/// <summary>An exception as text, so that it can live across a boundary. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SavedException
{
    private static readonly ConcurrentDictionary<string, Exception> Originals = new();

    /// <summary>The text of an exception. It is the same each time that a capsule throws the same way.</summary>
    public static string Encode(Exception exception)
    {
        string text = $"{exception.GetType().AssemblyQualifiedName}\n{exception.Message}";
        if (Originals.Count > 1000)
        {
            Originals.Clear();
        }

        Originals[text] = exception;
        return text;
    }

    /// <summary>The exception for a text.</summary>
    public static Exception Decode(string text) =>
        Originals.TryGetValue(text, out var original) ? original : new PpmException(text);
}
