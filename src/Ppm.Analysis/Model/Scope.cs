namespace Ppm.Analysis.Model;

/// <summary>A block. Keeping the user's blocks keeps the user's names, and gives each iteration fresh locals.</summary>
public sealed class Scope(string? keyword)
{
    /// <summary><c>try</c>, <c>checked</c>, <c>unchecked</c> or null.</summary>
    public string? Keyword { get; } = keyword;

    /// <summary>False if it declares nothing, so that a resumed capsule can jump straight into it.</summary>
    public bool HasBraces { get; internal set; } = keyword is not null;

    public List<Variable> Hoisted { get; } = [];

    internal HashSet<Variable> Declared { get; } = [];
}
