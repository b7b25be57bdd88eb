using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Ppm.Analysis.Model;

/// <summary>A line of the user's, as debuggers and stack traces name it.</summary>
public sealed record SourceLine(string Path, int Number)
{
    public static SourceLine Of(SyntaxNode node)
    {
        var span = node.SyntaxTree.GetMappedLineSpan(node.Span);
        return new(span.Path, span.StartLinePosition.Line + 1);
    }

    /// <summary>
    /// The directive that makes the next line this one. It keeps the path of the directive before it.
    /// </summary>
    public string DirectiveAfter(SourceLine? earlier) =>
        Path.Length == 0 || Path.Any(c => c == '"' || SyntaxFacts.IsNewLine(c)) ? "#line default"
        : Path == earlier?.Path ? $"#line {Number}"
        : $"#line {Number} \"{Path}\"";
}
