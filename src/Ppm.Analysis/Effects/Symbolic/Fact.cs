namespace Ppm.Analysis.Effects;

internal enum FactKind
{
    NotNegative,
    Zero,
    All,
    Any,
}

/// <summary>A statement about integers.</summary>
internal sealed class Fact
{
    private Fact(FactKind kind, Poly poly, IReadOnlyList<Fact> parts) => (Kind, Poly, Parts) = (kind, poly, parts);

    public static Fact True { get; } = new(FactKind.All, Poly.Zero, []);

    public static Fact False { get; } = new(FactKind.Any, Poly.Zero, []);

    public FactKind Kind { get; }

    public Poly Poly { get; }

    public IReadOnlyList<Fact> Parts { get; }

    public bool IsComparison => Kind is FactKind.NotNegative or FactKind.Zero;

    /// <summary>The polynomials of all its comparisons.</summary>
    public List<Poly> Polys
    {
        get
        {
            var polys = new List<Poly>();
            Collect(polys);
            return polys;
        }
    }

    public IEnumerable<Atom> Atoms => Polys.SelectMany(poly => poly.Atoms);

    public static Fact AtMost(Poly left, Poly right) => Compare(FactKind.NotNegative, right - left);

    public static Fact Less(Poly left, Poly right) => AtMost(left + 1, right);

    public static Fact Equal(Poly left, Poly right) => Compare(FactKind.Zero, left - right);

    public static Fact InRange(Poly value, Poly from, Poly to) => All(AtMost(from, value), Less(value, to));

    public static Fact All(params IEnumerable<Fact> parts) => Join(FactKind.All, parts, True, False);

    public static Fact Any(params IEnumerable<Fact> parts) => Join(FactKind.Any, parts, False, True);

    /// <summary>All of a list that is still growing: a loop's invariant is known only after its body.</summary>
    public static Fact Growing(List<Fact> parts) => new(FactKind.All, Poly.Zero, parts);

    public static Fact Compare(FactKind kind, Poly poly) =>
        !poly.IsConstant ? new Fact(kind, poly, [])
        : poly.Constant == 0 || (kind == FactKind.NotNegative && poly.Constant > 0) ? True
        : False;

    public Fact Not() => Kind switch
    {
        FactKind.NotNegative => Less(Poly, 0),
        FactKind.Zero => Any(Less(Poly, 0), Less(0, Poly)),
        FactKind.All => Any(Parts.Select(part => part.Not())),
        _ => All(Parts.Select(part => part.Not())),
    };

    public Fact Substitute(Func<Atom, Poly?> replacement) => Kind switch
    {
        FactKind.All => All(Parts.Select(part => part.Substitute(replacement))),
        FactKind.Any => Any(Parts.Select(part => part.Substitute(replacement))),
        _ => Compare(Kind, Poly.Substitute(replacement)),
    };

    /// <summary>Adds the facts that it is the conjunction of.</summary>
    public void SplitInto(List<Fact> conjuncts)
    {
        if (Kind != FactKind.All)
        {
            conjuncts.Add(this);
            return;
        }

        foreach (var part in Parts)
        {
            part.SplitInto(conjuncts);
        }
    }

    private void Collect(List<Poly> polys)
    {
        if (IsComparison)
        {
            polys.Add(Poly);
        }

        foreach (var part in Parts)
        {
            part.Collect(polys);
        }
    }

    private static Fact Join(FactKind kind, IEnumerable<Fact> parts, Fact neutral, Fact absorbing)
    {
        var kept = parts.Where(part => part != neutral).ToList();
        return kept.Contains(absorbing) ? absorbing
            : kept.Count == 0 ? neutral
            : kept.Count == 1 ? kept[0]
            : new Fact(kind, Poly.Zero, kept);
    }
}
