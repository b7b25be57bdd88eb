using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Ppm.Analysis.Model;

namespace Ppm.Generators.Emit;

/// <summary>Writes indented lines, each either mapped to a line of the user's or hidden from debuggers.</summary>
internal sealed class SourceWriter(int depth)
{
    private readonly StringBuilder text = new();
    private SourceLine? lastDirective;
    private bool isMapped;

    // The user's line that the next one would be taken for, where that is known.
    private SourceLine? next;

    public void Line(string line, SyntaxNode? origin = null)
    {
        var wanted = origin is null ? null : SourceLine.Of(origin);
        if (wanted is not null && wanted != next)
        {
            text.Append(wanted.DirectiveAfter(lastDirective)).Append('\n');
            lastDirective = wanted;
        }
        else if (wanted is null && isMapped)
        {
            text.Append("#line hidden\n");
        }

        bool hasDirective = line.Contains("\n#line ");
        isMapped = wanted is not null || hasDirective;
        lastDirective = hasDirective ? null : lastDirective;
        next = wanted is null || line.Any(SyntaxFacts.IsNewLine) ? null : wanted with { Number = wanted.Number + 1 };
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
