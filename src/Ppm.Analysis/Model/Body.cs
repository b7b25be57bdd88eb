using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Model;

/// <summary>A persistent method or one of its fork branches, as a list of instructions.</summary>
public sealed class Body(SyntaxNode syntax)
{
    public SyntaxNode Syntax { get; } = syntax;

    public List<Instruction> Instructions { get; } = [];

    /// <summary>In order of first mention, which no edit outside the method changes.</summary>
    public List<Variable> Variables { get; } = [];

    public List<Variable> Parameters { get; } = [];

    /// <summary>The variables of enclosing bodies that a branch reads. They follow its parameters.</summary>
    public List<Variable> Captured { get; } = [];

    /// <summary>The number of its first capsule; 0 for the method itself.</summary>
    public int EntryState { get; internal set; }

    public IEnumerable<Boundary> Boundaries => Instructions.OfType<Suspend>().Select(suspend => suspend.Boundary);
}
