using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Model;

/// <summary>How the generated copy of the user's text differs from it.</summary>
internal sealed class Rewrites
{
    /// <summary>What stands in place of a spilled operand, a boundary, or a jump out of copied text.</summary>
    public Dictionary<SyntaxNode, Code> Replacements { get; } = [];

    /// <summary>What stands before the <c>.Member</c> or <c>[index]</c> of a lowered <c>?.</c>.</summary>
    public Dictionary<SyntaxNode, Code> Receivers { get; } = [];

    /// <summary>Caller information for an argument list, which the compiler would take from generated code.</summary>
    public Dictionary<SyntaxNode, string> AddedArguments { get; } = [];

    /// <summary>The variables that patterns, <c>out var</c> and deconstructions declare.</summary>
    public Dictionary<SyntaxNode, Variable> Designations { get; } = [];

    public Code CodeOf(SyntaxNode node) => Replacements.TryGetValue(node, out var code) ? code : Code.Of($"{node}");
}
