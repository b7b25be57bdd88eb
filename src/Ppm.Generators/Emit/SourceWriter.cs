using System.Text;
using Microsoft.CodeAnalysis;
using Ppm.Analysis.Model;

namespace Ppm.Generators.Emit;

/// <summary>Writes indented lines, each either mapped to a line of the user's or hidden from debuggers.</summary>
internal sealed class SourceWriter(int depth)
{
    private readonly StringBuilder text = new();
    private bool isMapped;

    public void Line(string line, SyntaxNode? origin = null)
    {
        if (origin is not null)
        {
            text.Append(CodePrinter.LineDirective(origin)).Append('\n');
        }
        else if (isMapped)
        {
            text.Append("#line hidden\n");
        }

        isMapped = origin is not null || line.Contains("\n#line ");
        text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');
    }

    public void Label(string name)
    {
        depth--;
        Line(name + ": ;");
        depth++;
    }

    public void Open(string? header = null)
    {
        if (header is not null)
        {
            Line(header);
        }

        Line("{");
        depth++;
    }

    public void Close()
    {
        depth--;
        Line("}");
    }

    public override string ToString() => text.ToString();

    /// <summary>The user's text for a node, without any preprocessor directive that it holds half of.</summary>
    public static string TextOf(SyntaxNode node) =>
        node.ContainsDirectives && node.DescendantTrivia(node.Span).Any(trivia => trivia.IsDirective)
            ? string.Join(" ", node.DescendantTokens().Select(token => token.Text))
            : node.ToString();
}
