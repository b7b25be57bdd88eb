namespace Ppm.Analysis.Effects;

/// <summary>
/// Carries symbolic values into another context: a callee's into its caller, or one iteration's into another.
/// </summary>
/// <param name="bind">Gives an atom's value in the new context, or null for a copy of the atom.</param>
/// <param name="scope">The loop that the copies vary in.</param>
internal sealed class Renaming(Func<Atom, Poly?> bind, Loop? scope)
{
    private const int MaxDefinitions = 48;
    private readonly Dictionary<Atom, Poly> renamed = [];
    private int definitions;

    /// <summary>What the copies are taken to be computed from.</summary>
    public IReadOnlyList<Poly> Causes { get; init; } = [];

    public Poly Apply(Poly poly) => poly.Substitute(Apply);

    public Fact Apply(Fact fact) => fact.Substitute(Apply);

    public Value Apply(Value value) => value.Select((_, part) => Apply(part));

    public Access Apply(Access access) => access with
    {
        Memory = Apply(access.Memory),
        Index = Apply(access.Index),
        Bounds = Apply(access.Flattened().Bounds),
        Path = null,
        Expected = access.Expected is null ? null : Apply(access.Expected),
        Stored = access.Stored is null ? null : Apply(access.Stored),
    };

    public Poly Apply(Atom atom)
    {
        if (renamed.TryGetValue(atom, out var known))
        {
            return known;
        }

        if (atom == Atom.Anywhere || atom == Atom.Spacing)
        {
            return atom;
        }

        if (atom.Holder is { } holder)
        {
            return Apply(holder).AsAtom?.Held(atom.Part) ?? Atom.Anywhere;
        }

        if (bind(atom) is { } bound)
        {
            return renamed[atom] = bound;
        }

        var copy = new Atom(atom.Kind == AtomKind.Input ? AtomKind.Unknown : atom.Kind, scope)
        {
            Alternatives = atom.Alternatives is null ? null : [],
            Causes = Causes,
        };
        renamed[atom] = copy;
        copy.Alternatives?.AddRange(Roots.Of(atom).Select(root => (Apply(root), false)));
        if (atom.Definition is { } definition && definitions++ < MaxDefinitions)
        {
            copy.Definition = Apply(definition);
        }

        if (atom.IsBlurred)
        {
            copy.Extent = Apply(atom.Extent!);
        }

        return copy;
    }
}
