using System.Collections.Immutable;

namespace Ppm.Analysis.Effects;

/// <summary>What is known at one point of a method.</summary>
/// <param name="Last">The step that the next one follows.</param>
internal sealed record State(Step Last)
{
    /// <summary>By symbol, flow capture or <see cref="Slot"/>.</summary>
    public ImmutableDictionary<object, Value> Variables { get; init; } = ImmutableDictionary<object, Value>.Empty;

    public PathCondition? Path { get; init; }

    public ImmutableList<Region> Written { get; init; } = [];

    public State Assume(Fact fact, Poly? cause = null) =>
        fact == Fact.True ? this : this with { Path = new PathCondition(fact, Path, cause) };

    public State Set(object variable, Value value) => this with { Variables = Variables.SetItem(variable, value) };
}
