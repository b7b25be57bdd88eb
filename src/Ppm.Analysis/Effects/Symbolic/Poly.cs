using Term = (Ppm.Analysis.Effects.Monomial Monomial, long Coefficient);

namespace Ppm.Analysis.Effects;

/// <summary>A polynomial over atoms: the form of every index, bound and length.</summary>
internal sealed class Poly : IEquatable<Poly>
{
    private const double MaxCoefficient = 1e15;
    private const int MaxTerms = 32;
    private const int MaxDegree = 4;
    private Atom[]? atoms;

    private Poly(Term[] terms, long constant) => (Terms, Constant) = (terms, constant);

    public static Poly Zero { get; } = new([], 0);

    /// <summary>Sorted by monomial, and without zeros.</summary>
    public Term[] Terms { get; }

    public long Constant { get; }

    public bool IsConstant => Terms.Length == 0;

    public Atom? AsAtom => Constant == 0 && Terms is [({ Factors: [var atom] }, 1)] ? atom : null;

    public IEnumerable<Atom> Atoms => atoms ??= [.. Terms.SelectMany(term => term.Monomial.Factors)];

    /// <summary>The innermost loop in which it varies.</summary>
    public Loop? Scope => Atoms.Select(atom => atom.Scope).OrderByDescending(loop => loop?.Order).FirstOrDefault();

    public static implicit operator Poly(long constant) => constant == 0 ? Zero : new([], constant);

    public static implicit operator Poly(Atom atom) => new([(new Monomial(atom), 1)], 0);

    public static Poly Of(Monomial monomial) => monomial.Factors.Length == 0 ? 1 : new Poly([(monomial, 1)], 0);

    public static Poly operator +(Poly left, Poly right) => Sum(left, right, 1);

    public static Poly operator -(Poly left, Poly right) => Sum(left, right, -1);

    public static Poly operator -(Poly value) => Sum(Zero, value, -1);

    public static Poly operator *(Poly left, Poly right)
    {
        var product = Sum(Zero, left, right.Constant);
        foreach (var (monomial, coefficient) in right.Terms)
        {
            product = Sum(product, Of(monomial), (double)coefficient * left.Constant);
            foreach (var term in left.Terms)
            {
                if (monomial.Factors.Length + term.Monomial.Factors.Length > MaxDegree)
                {
                    return TooComplex(left, right);
                }

                product = Sum(product, Of(monomial.Times(term.Monomial)), (double)coefficient * term.Coefficient);
            }
        }

        return product;
    }

    public bool Is(long constant) => IsConstant && Constant == constant;

    public bool VariesIn(Loop loop) => Atoms.Any(atom => atom.VariesIn(loop));

    /// <summary>Splits it into <c>quotient * factor + rest</c>.</summary>
    public (Poly Quotient, Poly Remainder) DividedBy(Atom factor)
    {
        var quotient = Zero;
        foreach (var (monomial, coefficient) in Terms)
        {
            if (monomial.Without(factor) is { } cofactor)
            {
                quotient = Sum(quotient, Of(cofactor), coefficient);
            }
        }

        return quotient.Is(0)
            ? (Zero, this)
            : (quotient, new Poly(
                Array.FindAll(Terms, term => Array.IndexOf(term.Monomial.Factors, factor) < 0), Constant));
    }

    /// <summary>Replaces each atom for which <paramref name="replacement"/> gives a value.</summary>
    public Poly Substitute(Func<Atom, Poly?> replacement)
    {
        Poly result = Constant;
        foreach (var (monomial, coefficient) in Terms)
        {
            Poly? product = null;
            foreach (var factor in monomial.Factors)
            {
                var value = replacement(factor) ?? factor;
                product = product is null ? value : product * value;
            }

            result = Sum(result, product!, coefficient);
        }

        return result;
    }

    public bool Equals(Poly? other) =>
        ReferenceEquals(this, other)
        || (other is not null && Constant == other.Constant && Terms.SequenceEqual(other.Terms));

    public override bool Equals(object? obj) => Equals(obj as Poly);

    public override int GetHashCode() =>
        Terms.Aggregate(Constant.GetHashCode(), (hash, term) => unchecked((hash * 31) + term.GetHashCode()));

    // Doubles hold every allowed coefficient exactly, and cannot wrap around.
    private static Poly Sum(Poly left, Poly right, double scale)
    {
        if (scale == 0 || right.Is(0))
        {
            return left;
        }

        double constant = left.Constant + (scale * right.Constant), largest = Math.Abs(constant);
        var terms = new List<Term>(left.Terms.Length + right.Terms.Length);
        for (int i = 0, j = 0; i < left.Terms.Length || j < right.Terms.Length;)
        {
            int order = i == left.Terms.Length ? 1
                : j == right.Terms.Length ? -1
                : Monomial.Compare(left.Terms[i].Monomial, right.Terms[j].Monomial);
            var monomial = order <= 0 ? left.Terms[i].Monomial : right.Terms[j].Monomial;
            double coefficient = (order <= 0 ? left.Terms[i++].Coefficient : 0)
                + (order >= 0 ? scale * right.Terms[j++].Coefficient : 0);
            largest = Math.Max(largest, Math.Abs(coefficient));
            if (coefficient != 0)
            {
                terms.Add((monomial, (long)coefficient));
            }
        }

        return largest > MaxCoefficient || terms.Count > MaxTerms
            ? TooComplex(left, right)
            : new Poly([.. terms], (long)constant);
    }

    private static Poly TooComplex(Poly left, Poly right) =>
        new Atom(AtomKind.Unknown, Loop.Inner(left.Scope, right.Scope)) { Causes = [left, right] };
}
