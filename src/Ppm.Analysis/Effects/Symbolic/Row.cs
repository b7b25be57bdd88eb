using Entry = (int Column, long Coefficient);

namespace Ppm.Analysis.Effects;

/// <summary>A linear form. Most mention few of a system's variables, so only those are kept.</summary>
/// <param name="entries">Sorted by column, and without zeros.</param>
/// <param name="reasons">A bit for each of the prover's choices that it follows from.</param>
internal sealed class Row(Entry[] entries, long constant, ulong reasons)
{
    private const double MaxCoefficient = 1e18;

    public static IEqualityComparer<Row> SameDirection { get; } = new DirectionComparer();

    public Entry[] Entries { get; } = entries;

    public long Constant { get; private set; } = constant;

    public ulong Reasons { get; } = reasons;

    /// <summary>The greatest common divisor of the coefficients, which is zero if there are none.</summary>
    public long Divisor
    {
        get
        {
            long divisor = 0;
            for (int i = 0; i < Entries.Length && divisor != 1; i++)
            {
                for (long other = Math.Abs(Entries[i].Coefficient); other != 0;)
                {
                    (divisor, other) = (other, divisor % other);
                }
            }

            return divisor;
        }
    }

    public long this[int column]
    {
        get
        {
            foreach (var entry in Entries)
            {
                if (entry.Column == column)
                {
                    return entry.Coefficient;
                }
            }

            return 0;
        }
    }

    public Row Negated() =>
        new(Array.ConvertAll(Entries, entry => (entry.Column, -entry.Coefficient)), -Constant, Reasons);

    /// <summary>Cancels a column of opposite signs. Null on overflow: to drop a row only weakens a system.</summary>
    public Row? Cancel(Row other, int column)
    {
        long scale = Math.Abs(other[column]), otherScale = Math.Abs(this[column]);
        var (left, right) = (Entries, other.Entries);
        var sum = new Entry[left.Length + right.Length - 2];
        int count = 0;
        bool overflows = false;
        for (int i = 0, j = 0; i < left.Length || j < right.Length;)
        {
            int order = i == left.Length ? 1 : j == right.Length ? -1 : left[i].Column - right[j].Column;
            int at = order <= 0 ? left[i].Column : right[j].Column;
            long coefficient = Combine(order <= 0 ? left[i++].Coefficient : 0, order >= 0 ? right[j++].Coefficient : 0);
            if (coefficient != 0)
            {
                sum[count++] = (at, coefficient);
            }
        }

        Array.Resize(ref sum, count);
        var row = new Row(sum, Combine(Constant, other.Constant), Reasons | other.Reasons);
        return overflows ? null : row;

        long Combine(long own, long others)
        {
            overflows |= Math.Abs((double)own * scale) + Math.Abs((double)others * otherScale) > MaxCoefficient;
            return unchecked((own * scale) + (others * otherScale));
        }
    }

    /// <summary>Divides by the common divisor, rounding the constant down. False if no variable is left.</summary>
    public bool Reduce()
    {
        long divisor = Divisor;
        if (divisor > 1)
        {
            Constant = (Constant - (((Constant % divisor) + divisor) % divisor)) / divisor;
            for (int i = 0; i < Entries.Length; i++)
            {
                Entries[i].Coefficient /= divisor;
            }
        }

        return divisor != 0;
    }

    private sealed class DirectionComparer : IEqualityComparer<Row>
    {
        public bool Equals(Row? x, Row? y) => x!.Entries.AsSpan().SequenceEqual(y!.Entries);

        public int GetHashCode(Row row)
        {
            int hash = 0;
            foreach (var (column, coefficient) in row.Entries)
            {
                hash = unchecked((hash * 8191) + (column * 31) + (int)coefficient);
            }

            return hash;
        }
    }
}
