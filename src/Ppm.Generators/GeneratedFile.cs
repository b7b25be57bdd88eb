using System.Text;
using Ppm.Analysis.Symbols;
using Ppm.Generators.Emit;

namespace Ppm.Generators;

/// <summary>The members generated for one method.</summary>
/// <param name="Enclosure">Where they stand.</param>
/// <param name="ClassName">The name of its nested class, which no other method of the type has.</param>
/// <param name="Text">The members.</param>
internal sealed record GeneratedMembers(Enclosure Enclosure, string ClassName, string Text);

/// <summary>The members of one type that were declared under the same using directives.</summary>
internal sealed record GeneratedFile(string Name, string Text)
{
    public static IEnumerable<GeneratedFile> Group(IEnumerable<GeneratedMembers> methods) =>
        methods
            .GroupBy(method => (method.Enclosure.TypeName, method.ClassName))
            .Select(copies => copies.First()) // A method declared twice is the compiler's to report.
            .OrderBy(method => method.ClassName, StringComparer.Ordinal)
            .GroupBy(method => method.Enclosure)
            .Select(type => new GeneratedFile(
                NameOf(type.Key),
                type.Key.Opening + string.Join("\n", type.Select(method => method.Text)) + type.Key.Closing))
            .OrderBy(file => file.Name, StringComparer.Ordinal);

    // The hash parts names that differ only in case or in characters that a file name cannot hold.
    private static string NameOf(Enclosure enclosure)
    {
        var name = new StringBuilder();
        foreach (char c in enclosure.TypeName.Take(80))
        {
            name.Append(c < 128 && (char.IsLetterOrDigit(c) || c == '.') ? c : '_');
        }

        return $"{name}.{MethodIdentity.Hash(enclosure.Opening)}.g.cs";
    }
}
