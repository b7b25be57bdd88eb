using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Model;

/// <summary>A piece of <see cref="Code"/>. A variable stands for a read of it, and a label for a jump to it.</summary>
public interface ICodePart;

/// <summary>Generated text, which mentions no variable.</summary>
internal sealed record Text(string Value) : ICodePart;

/// <summary>The user's text, in which the descendants that were lowered give way to their replacements.</summary>
internal sealed record Source(SyntaxNode Node) : ICodePart;

/// <summary>A variable as the target of an assignment.</summary>
internal sealed record Store(Variable Variable) : ICodePart;

/// <summary>The first assignment of a variable, which also declares it unless it is hoisted.</summary>
internal sealed record Declare(Variable Variable, TypeSyntax? Type = null) : ICodePart;

/// <summary>Starts a line that debuggers take for the first line of the node.</summary>
internal sealed record OwnLine(SyntaxNode Node) : ICodePart;

/// <summary>What a generated local function reads and writes: seen by flow analysis, but not written out.</summary>
internal sealed record Unwritten(Code Code) : ICodePart;

/// <summary>
/// C# that holds no boundary, built from an interpolated string: <c>Code code = $"{sum} += {node};"</c>.
/// It keeps its parts apart, so that flow analysis sees its variables and jumps before it becomes text.
/// </summary>
[InterpolatedStringHandler]
public sealed class Code : ICodePart
{
    private readonly List<ICodePart> parts;

    public Code(int literalLength, int formattedCount) =>
        parts = new(formattedCount + Math.Min(literalLength, formattedCount + 1));

    internal IReadOnlyList<ICodePart> Parts => parts;

    internal Variable? AsVariable => parts is [Variable variable] ? variable : null;

    public void AppendLiteral(string text) => parts.Add(new Text(text));

    public void AppendFormatted(string text) => AppendLiteral(text);

    public void AppendFormatted(int number) => AppendLiteral(number.ToString(CultureInfo.InvariantCulture));

    public void AppendFormatted(ITypeSymbol type) => AppendLiteral(Names.Of(type));

    public void AppendFormatted(SyntaxNode node) => parts.Add(new Source(node));

    public void AppendFormatted(ICodePart part) => parts.Add(part);

    internal static Code Of(Code code) => code;

    internal static Code Join(string separator, IEnumerable<ICodePart> parts)
    {
        var joined = new Code(0, 0);
        foreach (var part in parts)
        {
            if (joined.parts.Count > 0)
            {
                joined.AppendLiteral(separator);
            }

            joined.parts.Add(part);
        }

        return joined;
    }
}
