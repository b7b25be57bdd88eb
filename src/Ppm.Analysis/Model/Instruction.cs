using Microsoft.CodeAnalysis;
using Ppm.Analysis.Flow;

namespace Ppm.Analysis.Model;

/// <summary>One step of a <see cref="Body"/>.</summary>
public abstract class Instruction
{
    /// <summary>The user's code that a debugger shows for this step.</summary>
    public SyntaxNode? Origin { get; init; }

    internal bool FallsThrough { get; set; } = true;

    /// <summary>Where an exception goes from here.</summary>
    internal Label? Handler { get; set; }

    internal FlowFacts Facts { get; set; } = FlowFacts.None;
}

/// <summary>C# that runs within one capsule.</summary>
public sealed class Statement(Code code) : Instruction
{
    public Code Code { get; } = code;

    /// <summary>Set if the statement does nothing but jump.</summary>
    internal Label? Jump { get; init; }

    /// <summary>Set if the statement does nothing but copy a variable to one of the same type.</summary>
    internal (Variable From, Variable To)? Copy { get; init; }
}

public sealed class Mark(Label label) : Instruction
{
    public Label Label { get; } = label;
}

public sealed class OpenScope(Scope scope) : Instruction
{
    public Scope Scope { get; } = scope;
}

public sealed class CloseScope(Scope scope) : Instruction
{
    public Scope Scope { get; } = scope;
}

/// <summary>Ends a capsule.</summary>
public sealed class Suspend(Boundary boundary) : Instruction
{
    public Boundary Boundary { get; } = boundary;
}

/// <summary>Starts the capsule that follows a boundary.</summary>
public sealed class Resume(Boundary boundary) : Instruction
{
    public Boundary Boundary { get; } = boundary;
}

/// <summary>Hands the body's results to its continuation.</summary>
public sealed class Return(IReadOnlyList<Variable> values) : Instruction
{
    public IReadOnlyList<Variable> Values { get; } = values;
}
