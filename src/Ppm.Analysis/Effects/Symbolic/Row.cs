namespace Ppm.Analysis.Effects;

/// <summary>A linear form: its constant, and then a coefficient for each variable.</summary>
/// <param name="reasons">A bit for each of the prover's choices that it follows from.</param>
internal sealed class Row(long[] values, ulong reasons)
{
    public static IEqualityComparer<Row> SameDirection { get; } = new DirectionComparer();

    public long[] Values { get; } = values;

    public ulong Reasons { get; } = reasons;

    public long this[int column] => Values[column];

    /// <summary>The greatest common divisor of the coefficients, which is zero if they all are.</summary>
    public long Divisor
    {
        get
        {
            long divisor = 0;
            for (int i = 1; i < Values.Length && divisor != 1; i++)
            {
                for (long other = Math.Abs(Values[i]); other != 0;)
                {
                    (divisor, other) = (other, divisor % other);
                }
            }

            return divisor;
        }
    }

    public Row Negated() => new(Array.ConvertAll(Values, value => -value), Reasons);

    /// <summary>Cancels a column of opposite signs. Null on overflow: to drop a row only weakens a system.</summary>
    public Row? Cancel(Row other, int column)
    {
        long scale = Math.Abs(other[column]), otherScale = Math.Abs(this[column]);
        var sum = new long[Values.Length];
        for (int i = 0; i < sum.Length; i++)
        {
            if (Math.Abs((double)this[i] * scale) + Math.Abs((double)other[i] * otherScale) > 1e18)
            {
                return null;
            }

            sum[i] = (this[i] * scale) + (other[i] * otherScale);
        }

        return new Row(sum, Reasons | other.Reasons);
    }

    /// <summary>Divides by the common divisor, rounding the constant down. False if no variable is left.</summary>
    public bool Reduce()
    {
        long divisor = Divisor;
        if (divisor > 1)
        {
            Values[0] -= ((Values[0] % divisor) + divisor) % divisor;
            for (int i = 0; i < Values.Length; i++)
            {
                Values[i] /= divisor;
            }
        }

        return divisor != 0;
    }

    private sealed class DirectionComparer : IEqualityComparer<Row>
    {
        public bool Equals(Row x, Row y) => x.Values.AsSpan(1).SequenceEqual(y.Values.AsSpan(1));

        public int GetHashCode(Row row)
        {
            int hash = 0;
            for (int i = 1; i < row.Values.Length; i++)
            {
                hash = unchecked((hash * 31) + (int)row[i]);
            }

            return hash;
        }
    }
}
