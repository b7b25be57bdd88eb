using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Model;

/// <summary>Turns <see cref="Code"/> into text in which the user's code keeps its line breaks.</summary>
public sealed class CodePrinter
{
    private readonly StringBuilder output = new();
    private readonly Rewrites rewrites;
    private readonly string prefix;
    private readonly string source;
    private readonly int sourceStart;

    internal CodePrinter(SyntaxNode method, Rewrites rewrites, string prefix) =>
        (this.rewrites, this.prefix, source, sourceStart) =
        (rewrites, prefix, WithoutDirectives(method), method.FullSpan.Start);

    public string Print(Code code)
    {
        output.Clear();
        Write(code);

        // Lost line breaks matter only to the user's text after them.
        while (output.Length > 1 && output[^1] == ';' && output[^2] == '\n')
        {
            output.Remove(output.Length - 2, 1);
        }

        return output.ToString();
    }

    // A statement may hold half of an #if, so directives and the text that they disable become blanks.
    private static string WithoutDirectives(SyntaxNode method)
    {
        if (!method.ContainsDirectives)
        {
            return method.ToFullString();
        }

        char[] text = method.ToFullString().ToCharArray();
        foreach (var trivia in method.DescendantTrivia())
        {
            if (trivia.IsDirective || trivia.IsKind(SyntaxKind.DisabledTextTrivia))
            {
                int start = trivia.FullSpan.Start - method.FullSpan.Start;
                for (int i = start; i < start + trivia.FullSpan.Length; i++)
                {
                    text[i] = SyntaxFacts.IsNewLine(text[i]) ? text[i] : ' ';
                }
            }
        }

        return new string(text);
    }

    private void Write(ICodePart part)
    {
        switch (part)
        {
            case Code code:
                foreach (var inner in code.Parts)
                {
                    Write(inner);
                }

                break;
            case Source { Node: PatternSyntax pattern }:
                WritePattern(pattern);
                break;
            case Source { Node: var node }:
                WriteOwn(node);
                break;
            case Declare(var variable, var type) when !variable.IsHoisted:
                output.Append(type?.ToString() ?? (Names.CanSpell(variable.Type) ? Names.Of(variable.Type) : "var"));
                output.Append(' ').Append(variable.Name);
                break;
            default:
                output.Append(part switch
                {
                    Text text => text.Value,
                    Variable variable => variable.Name,
                    Store store => store.Variable.Name,
                    Declare declare => declare.Variable.Name,
                    Label label => label.Name,
                    OwnLine line => $"\n{SourceLine.Of(line.Node).DirectiveAfter(null)}\n",
                    _ => "",
                });
                break;
        }
    }

    /// <summary>Writes the node itself even if it has a replacement, as the code that computes that does.</summary>
    private void WriteOwn(SyntaxNode node)
    {
        switch (node)
        {
            case DeclarationExpressionSyntax declaration when Hoisted(declaration).Any():
                WriteTargets(declaration.Type, declaration.Designation);
                break;
            case IsPatternExpressionSyntax test when Hoisted(test.Pattern).Any():
                Write(Code.Of($"({rewrites.CodeOf(test.Expression)} is {test.Pattern})"));
                break;
            case SingleVariableDesignationSyntax when Hoisted(node).FirstOrDefault() is { } variable:
                output.Append(Alias(variable));
                break;
            case BaseArgumentListSyntax list when rewrites.AddedArguments.TryGetValue(list, out string? added):
                WriteInside(list, list.Span.End - 1);
                output.Append(list.Arguments.Count > 0 ? ", " : "").Append(added).Append(list.GetLastToken().Text);
                break;
            default:
                if (rewrites.Receivers.TryGetValue(node, out var receiver))
                {
                    Write(receiver);
                }

                WriteInside(node, node.Span.End);
                break;
        }
    }

    private void WriteInside(SyntaxNode root, int end)
    {
        int position = root.SpanStart;
        foreach (var node in root.DescendantNodes(node => node == root || !MayDiffer(node)).Where(MayDiffer))
        {
            output.Append(source, position - sourceStart, node.SpanStart - position);
            int start = output.Length;
            if (rewrites.Replacements.TryGetValue(node, out var replacement))
            {
                Write(replacement);
            }
            else
            {
                WriteOwn(node);
            }

            RestoreLineBreaks(node, start);
            position = node.Span.End;
        }

        output.Append(source, position - sourceStart, end - position);
    }

    private bool MayDiffer(SyntaxNode node) =>
        node is DeclarationExpressionSyntax or IsPatternExpressionSyntax or SingleVariableDesignationSyntax
        || rewrites.Replacements.ContainsKey(node)
        || rewrites.Receivers.ContainsKey(node)
        || rewrites.AddedArguments.ContainsKey(node);

    private void RestoreLineBreaks(SyntaxNode node, int start)
    {
        // After a hole of an interpolated string, a line break would be text.
        if (node is not InterpolationSyntax)
        {
            int lost = source.Substring(node.SpanStart - sourceStart, node.Span.Length).Count(c => c == '\n')
                - output.ToString(start, output.Length - start).Count(c => c == '\n');
            output.Append('\n', Math.Max(lost, 0));
        }
    }

    // var (a, b)  becomes  (a, var b)  if a is hoisted.
    private void WriteTargets(TypeSyntax type, VariableDesignationSyntax designation)
    {
        if (designation is ParenthesizedVariableDesignationSyntax list)
        {
            for (int i = 0; i < list.Variables.Count; i++)
            {
                output.Append(i == 0 ? "(" : ", ");
                WriteTargets(type, list.Variables[i]);
            }

            output.Append(')');
        }
        else
        {
            output.Append(Hoisted(designation).FirstOrDefault()?.Name ?? $"{type} {designation}");
        }
    }

    // A pattern can only declare, so  int x  becomes  (int __x) && (x = __x) is var _  if x is hoisted.
    private void WritePattern(PatternSyntax pattern)
    {
        output.Append('(');
        WriteInside(pattern, pattern.Span.End);
        output.Append(')');
        foreach (var variable in Hoisted(pattern))
        {
            string assignment = $"({variable.Name} = {Alias(variable)}) is var _";
            output.Append(IsNegated(pattern) ? $" || !({assignment})" : $" && {assignment}");
        }
    }

    private static bool IsNegated(PatternSyntax pattern) => pattern switch
    {
        ParenthesizedPatternSyntax parenthesized => IsNegated(parenthesized.Pattern),
        UnaryPatternSyntax not => !IsNegated(not.Pattern),
        _ => false,
    };

    private string Alias(Variable variable) => $"{prefix}matched_{variable.Symbol!.Name}";

    private IEnumerable<Variable> Hoisted(SyntaxNode node) =>
        node.DescendantNodesAndSelf()
            .Select(inner => rewrites.Designations.TryGetValue(inner, out var variable) ? variable : null)
            .OfType<Variable>()
            .Where(variable => variable.IsHoisted);
}
