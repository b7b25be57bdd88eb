namespace Ppm.Analysis.Effects;

/// <summary>A product of atoms.</summary>
internal sealed class Monomial : IEquatable<Monomial>
{
    private readonly int hash;

    public Monomial(params Atom[] sortedFactors)
    {
        Factors = sortedFactors;
        foreach (var factor in sortedFactors)
        {
            hash = unchecked((hash * 31) + (int)factor.Order);
        }
    }

    public Atom[] Factors { get; }

    public Monomial Times(Monomial other) => new([.. Factors.Concat(other.Factors).OrderBy(atom => atom.Order)]);

    public Monomial? Without(Atom factor)
    {
        int at = Array.IndexOf(Factors, factor);
        return at < 0 ? null : new Monomial([.. Factors.AsSpan(0, at), .. Factors.AsSpan(at + 1)]);
    }

    public static int Compare(Monomial left, Monomial right)
    {
        int order = left.Factors.Length.CompareTo(right.Factors.Length);
        for (int i = 0; order == 0 && i < left.Factors.Length; i++)
        {
            order = left.Factors[i].Order.CompareTo(right.Factors[i].Order);
        }

        return order;
    }

    public bool Equals(Monomial? other) => other is not null && hash == other.hash && Compare(this, other) == 0;

    public override bool Equals(object? obj) => Equals(obj as Monomial);

    public override int GetHashCode() => hash;
}
