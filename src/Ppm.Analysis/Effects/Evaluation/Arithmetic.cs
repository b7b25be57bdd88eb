using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

/// <summary>
/// Integer operations on polynomials. What is no polynomial becomes an atom with a definition, which must leave its
/// operands free: it holds on paths that skip the operation too. Indices are taken not to overflow. Truth is 0 or 1.
/// </summary>
internal sealed class Arithmetic
{
    private const long MaxConstant = 1L << 40;
    private readonly Dictionary<(string, Poly, Poly), Atom> results = [];
    private readonly Dictionary<Atom, Fact> conditions = [];

    public static Poly? Constant(object? value) => value switch
    {
        bool truth => truth ? 1 : 0,
        char character => (long)character,
        ulong large => large < MaxConstant ? (long)large : (Poly?)null,
        sbyte or byte or short or ushort or int or uint or long
            when Convert.ToInt64(value, null) is > -MaxConstant and < MaxConstant =>
            Convert.ToInt64(value, null),
        _ => (Poly?)null,
    };

    public Poly? Binary(BinaryOperatorKind kind, Poly left, Poly right, bool isLogical) => kind switch
    {
        BinaryOperatorKind.Add => left + right,
        BinaryOperatorKind.Subtract => left - right,
        BinaryOperatorKind.Multiply => left * right,
        BinaryOperatorKind.Divide when right.Is(2) && IsSumOfBounds(left) => FloorQuotient(left, right),
        BinaryOperatorKind.Divide => Quotient(left, right),
        BinaryOperatorKind.Remainder => Remainder(left, right),
        BinaryOperatorKind.LeftShift => left * PowerOfTwo(right),
        BinaryOperatorKind.RightShift => FloorQuotient(left, PowerOfTwo(right)),
        BinaryOperatorKind.UnsignedRightShift => Quotient(left, PowerOfTwo(right)),
        BinaryOperatorKind.And when isLogical => Truth(Fact.All(Condition(left), Condition(right)), left, right),
        BinaryOperatorKind.Or when isLogical => Truth(Fact.Any(Condition(left), Condition(right)), left, right),
        BinaryOperatorKind.And => left.IsConstant ? Masked(right, left) : Masked(left, right),
        BinaryOperatorKind.Or => Alignment(left) >= Alignment(right) ? Joined(left, right) : Joined(right, left),
        BinaryOperatorKind.ExclusiveOr when right.Is(1) => left + 1 - (2 * Masked(left, 1)),
        _ => Comparison(kind, left, right) is { } fact ? Truth(fact, left, right) : null,
    };

    public static Fact? Comparison(BinaryOperatorKind kind, Poly left, Poly right) => kind switch
    {
        BinaryOperatorKind.Equals => Fact.Equal(left, right),
        BinaryOperatorKind.NotEquals => Fact.Equal(left, right).Not(),
        BinaryOperatorKind.LessThan => Fact.Less(left, right),
        BinaryOperatorKind.LessThanOrEqual => Fact.AtMost(left, right),
        BinaryOperatorKind.GreaterThan => Fact.Less(right, left),
        BinaryOperatorKind.GreaterThanOrEqual => Fact.AtMost(right, left),
        _ => null,
    };

    /// <summary>The members of Math and of the integer types that bound an index.</summary>
    public Poly? Function(string name, Poly[] arguments) => (name, arguments) switch
    {
        ("Min", [var left, var right]) => Min(left, right),
        ("Max", [var left, var right]) => Max(left, right),
        ("Abs", [var value]) => Max(value, -value),
        ("Clamp", [var value, var low, var high]) => Min(Max(value, low), high),
        _ => null,
    };

    public Poly? Converted(Poly value, ITypeSymbol from, ITypeSymbol to, bool isChecked)
    {
        if (isChecked || to.TypeKind == TypeKind.Enum || from.SpecialType == to.SpecialType)
        {
            return value;
        }

        // A negative number wraps around to a large one, which is how (uint)i < (uint)n tests both bounds.
        return Shapes.RangeOf(to, value) is { } fits
            ? Define("as " + to.Name, value, 0, result => Fact.All(
                Shapes.RangeOf(to, result)!,
                Fact.Any(Fact.All(fits, Fact.Equal(result, value)), Fact.All(fits.Not(), Wrapped(result)))))
            : to.SpecialType is SpecialType.System_SByte or SpecialType.System_Int16 ? null
            : value;

        Fact Wrapped(Poly result) =>
            to.SpecialType >= SpecialType.System_UInt32 ? Fact.AtMost(1L << 31, result) : Fact.True;
    }

    public Poly Truth(Fact condition, params Poly[] causes)
    {
        if (condition == Fact.True || condition == Fact.False)
        {
            return condition == Fact.True ? 1 : 0;
        }

        var truth =
            new Atom(AtomKind.Unknown, causes.Select(cause => cause.Scope).Aggregate(Loop.Inner)) { Causes = causes };
        if (condition.Polys.Count <= 16)
        {
            conditions[truth] = condition;
            truth.Definition = Fact.Any(
                Fact.All(Fact.Equal(truth, 1), condition), Fact.All(Fact.Equal(truth, 0), condition.Not()));
        }

        return truth;
    }

    public Fact Condition(Poly truth) =>
        truth.AsAtom is { } atom && conditions.TryGetValue(atom, out var condition) ? condition
        : (1 - truth).AsAtom is { } negated && conditions.TryGetValue(negated, out condition) ? condition.Not()
        : Fact.Less(0, truth);

    /// <summary>The same atom for the same operation on the same operands.</summary>
    public Poly Define(string operation, Poly left, Poly right, Func<Poly, Fact> definition)
    {
        if (!results.TryGetValue((operation, left, right), out var result))
        {
            result = new Atom(AtomKind.Unknown, Loop.Inner(left.Scope, right.Scope)) { Causes = [left, right] };
            result.Definition = definition(result);
            results[(operation, left, right)] = result;
        }

        return result;
    }

    /// <summary>The <c>lo + hi</c> of a midpoint, which is taken not to be negative.</summary>
    private static bool IsSumOfBounds(Poly sum) =>
        sum is { Constant: >= 0, Terms: [(_, 1), (_, 1)] } && sum.Atoms.All(atom => atom.Kind == AtomKind.Input);

    private Poly Min(Poly left, Poly right) => Extreme("min", left, right, Fact.AtMost);

    private Poly Max(Poly left, Poly right) => Extreme("max", left, right, (max, value) => Fact.AtMost(value, max));

    private Poly Extreme(string name, Poly left, Poly right, Func<Poly, Poly, Fact> beats) =>
        (left - right).IsConstant
            ? beats(left, right) == Fact.True ? left : right
            : Define(name, left, right, best => Fact.All(
                beats(best, left), beats(best, right), Fact.Any(Fact.Equal(best, left), Fact.Equal(best, right))));

    /// <summary>Powers whose exponents differ by a constant are multiples of each other.</summary>
    private Poly PowerOfTwo(Poly exponent) => exponent switch
    {
        { IsConstant: true, Constant: >= 0 and < 32 } => 1L << (int)exponent.Constant,
        { IsConstant: false, Constant: > 0 and < 8 and var more } => PowerOfTwo(exponent - more) * (1L << (int)more),
        { IsConstant: false, Constant: < 0 and > -8 and var less } => Define("power", exponent, 0, power =>
            Fact.All(Fact.Less(0, power), Fact.Equal(power * (1L << (int)-less), PowerOfTwo(exponent - less)))),
        _ => Define("power", exponent, 0, power => Fact.Less(0, power)),
    };

    private Poly? Quotient(Poly dividend, Poly divisor) =>
        divisor is { IsConstant: true, Constant: <= 0 } ? null
        : dividend.IsConstant && divisor.IsConstant ? dividend.Constant / divisor.Constant
        : Define("/", dividend, divisor, quotient => Fact.Any(
            Fact.All(Fact.Less(0, divisor), IsTruncated(quotient, dividend, divisor)),
            Fact.All(Fact.Less(divisor, 0), IsTruncated(-quotient, dividend, -divisor)),
            Fact.Equal(divisor, 0)));

    private static Fact IsTruncated(Poly quotient, Poly dividend, Poly positiveDivisor)
    {
        var rest = dividend - (quotient * positiveDivisor);
        return Fact.All(
            Fact.InRange(rest, 1 - positiveDivisor, positiveDivisor),
            Fact.Any(
                Fact.All(Fact.AtMost(0, dividend), Fact.AtMost(0, rest), Fact.AtMost(0, quotient)),
                Fact.All(Fact.Less(dividend, 0), Fact.AtMost(rest, 0), Fact.AtMost(quotient, 0))));
    }

    private Poly? Remainder(Poly dividend, Poly divisor) =>
        Quotient(dividend, divisor) is { } quotient ? dividend - (quotient * divisor) : null;

    private Poly FloorQuotient(Poly dividend, Poly divisor) =>
        Define("floor", dividend, divisor, quotient => Fact.InRange(dividend - (quotient * divisor), 0, divisor));

    /// <summary>The greatest power of two that certainly divides it.</summary>
    private static long Alignment(Poly value) =>
        value.Terms.Aggregate(value.Constant | MaxConstant, (bits, term) => bits | term.Coefficient) is var all
            ? all & -all
            : 1;

    /// <summary>A bitwise or is a sum if the low part fits below the high one.</summary>
    private Poly Joined(Poly high, Poly low) => Fact.InRange(low, 0, Alignment(high)) is var fits && fits == Fact.True
        ? high + low
        : Define("|", high, low, result => Fact.All(
            Fact.Any(fits.Not(), Fact.Equal(result, high + low)),
            Fact.Any(
                Fact.Less(high, 0),
                Fact.Less(low, 0),
                Fact.All(Fact.AtMost(high, result), Fact.AtMost(low, result), Fact.AtMost(result, high + low)))));

    private Poly Masked(Poly value, Poly mask)
    {
        if (mask is { IsConstant: true, Constant: var bits } && bits >= 0 && (bits & (bits + 1)) == 0)
        {
            return value - (FloorQuotient(value, bits + 1) * (bits + 1));
        }

        if (mask is { IsConstant: true, Constant: < 0 and var high } && (-high & (-high - 1)) == 0)
        {
            return FloorQuotient(value, -high) * -high;
        }

        return Define("&", value, mask, result => Fact.All(Within(result, mask), Within(result, value)));

        static Fact Within(Poly result, Poly operand) =>
            Fact.Any(Fact.InRange(result, 0, operand + 1), Fact.Less(operand, 0));
    }
}
