using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>A method, local function or ordinary lambda whose source is at hand.</summary>
/// <param name="graphs">Its body, after a constructor's initialisers.</param>
/// <param name="untracked">The variables of its outermost method whose values cannot be followed.</param>
internal sealed class Function(
    IMethodSymbol symbol, SyntaxNode syntax, List<ControlFlowGraph> graphs, HashSet<object> untracked, Shapes shapes)
{
    private readonly Dictionary<object, Value> inputs = [];

    public IMethodSymbol Symbol { get; } = symbol;

    public SyntaxNode Syntax { get; } = syntax;

    public List<ControlFlowGraph> Graphs { get; } = graphs;

    public HashSet<object> Untracked { get; } = untracked;

    /// <summary>Only here do boundaries end capsules. Anywhere else they are plain calls.</summary>
    public bool IsPersistent { get; } = Boundaries.IsPersistent(symbol);

    public bool StartsCapsule { get; } = Boundaries.IsPersistent(symbol) || Boundaries.IsCommit(symbol);

    /// <summary>Whether it is evaluated only for the persistent calls that it makes for a machine to run.</summary>
    public bool IsHost { get; init; }

    /// <summary>
    /// The value on entry of a slot, or of a captured or static variable. It is the same in every evaluation.
    /// </summary>
    public Value Input(object variable, ITypeSymbol type, bool isReference = false)
    {
        if (inputs.TryGetValue(variable, out var known))
        {
            return known;
        }

        var parts = shapes.Of(type).Select(part => (part.Name, (Poly)Part(part.Name, part.Type))).ToList();
        if (isReference)
        {
            parts.AddRange(Value.Ephemeral.Parts.Select(part => Value.Referent + part.Name)
                .Select(name => (name, (Poly)Part(name, null))));
        }

        var value = inputs[variable] = new Value(parts);
        foreach (var (name, identity) in parts.Where(part => Value.IsIdentity(part.Name)))
        {
            identity.AsAtom!.Extent = value.Field(Value.FieldOf(name));
        }

        return value;

        Atom Part(string name, ITypeSymbol? partType)
        {
            var atom = new Atom(AtomKind.Input, null) { Variable = variable, Part = name };
            atom.Definition = Shapes.RangeOf(partType, atom, name);
            return atom;
        }
    }
}
