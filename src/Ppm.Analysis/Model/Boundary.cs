using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Model;

/// <summary>A place where one capsule ends and the next starts. A [Commit] call is two of kind Commit.</summary>
public sealed class Boundary(BoundaryKind kind, SyntaxNode syntax)
{
    public BoundaryKind Kind { get; } = kind;

    public SyntaxNode Syntax { get; } = syntax;

    public IMethodSymbol? Callee { get; init; }

    /// <summary>The [Commit] method that runs in the capsule that follows.</summary>
    public IMethodSymbol? Committed { get; init; }

    /// <summary>The arguments of a call, or the bounds and grain of a parallel loop.</summary>
    public IReadOnlyList<Variable> Arguments { get; init; } = [];

    public IReadOnlyList<Branch> Branches { get; init; } = [];

    /// <summary>What the callee hands back, or one value for each branch of a join.</summary>
    public IReadOnlyList<Variable> Results { get; init; } = [];

    /// <summary>
    /// Set where an exception is about to enter a finally block. The capsule ends, and goes on only if a caller
    /// catches the exception, which is then the one result.
    /// </summary>
    public Variable? Raised { get; init; }

    /// <summary>Whether other boundaries already show what must live across this one.</summary>
    internal bool IsImplied { get; init; }

    /// <summary>The values that live across it, in the order of the closure.</summary>
    public List<Variable> Saved { get; } = [];

    /// <summary>The number of the capsule that follows, within its method.</summary>
    public int State { get; internal set; }

    public bool IsTailCall { get; internal set; }

    /// <summary>Whether the frame has work to do when an exception comes back from the callee or a branch.</summary>
    public bool IsGuarded { get; internal set; }

    /// <summary>The catch clauses around it, in the order in which C# tries them.</summary>
    public IReadOnlyList<CatchClause> Catches { get; internal set; } = [];
}

/// <summary>A branch of a fork, and the parent's variables with which it starts.</summary>
/// <param name="Body">The lambda; null if the branch is only a call, which the parent can prepare.</param>
/// <param name="Callee">The method of such a call.</param>
/// <param name="Values">What the lambda captures, or the call's arguments.</param>
public sealed record Branch(Body? Body, IMethodSymbol? Callee, IReadOnlyList<Variable> Values);

/// <summary>A catch clause.</summary>
/// <param name="Number">Tells it from the other clauses of its method; never 0.</param>
/// <param name="Type">The exceptions that it takes.</param>
/// <param name="Filter">Its filter; null if it has none.</param>
/// <param name="Start">Its block.</param>
public sealed record CatchClause(int Number, ITypeSymbol Type, Filter? Filter, Label Start);

/// <summary>An exception filter, as a local function that takes the exception.</summary>
/// <param name="Name">The function.</param>
/// <param name="Arguments">What it takes after the exception, since it cannot capture that.</param>
/// <param name="Effects">The variables that it reads and sets.</param>
/// <param name="SetsLocals">Whether it must run again in its own frame after it ran on a copy.</param>
public sealed record Filter(string Name, IReadOnlyList<string> Arguments, Code Effects, bool SetsLocals)
{
    public string Call(string exception) => $"{Name}({string.Join(", ", Arguments.Prepend(exception))})";
}
