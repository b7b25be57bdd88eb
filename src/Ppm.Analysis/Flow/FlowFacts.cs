using Ppm.Analysis.Model;

namespace Ppm.Analysis.Flow;

/// <summary>What one instruction does to the variables of its body.</summary>
internal sealed class FlowFacts
{
    public static FlowFacts None { get; } = new();

    /// <summary>Those whose earlier value it may read.</summary>
    public HashSet<Variable> Reads { get; } = [];

    /// <summary>Those that it has surely overwritten when it falls through.</summary>
    public HashSet<Variable> Assigned { get; } = [];

    public HashSet<Variable> Declared { get; } = [];

    public HashSet<Variable> Mentioned { get; } = [];

    /// <summary>Where it may jump, and what it has surely overwritten by then.</summary>
    public List<(Label Target, Variable[] Assigned)> Jumps { get; } = [];

    /// <summary>Whether it brings a name of the user's into the enclosing scope.</summary>
    public bool DeclaresName { get; set; }
}
