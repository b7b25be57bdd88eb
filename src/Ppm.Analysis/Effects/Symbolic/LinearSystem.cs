namespace Ppm.Analysis.Effects;

/// <summary>
/// Decides a conjunction of comparisons by Fourier-Motzkin elimination, with each monomial as a variable. Rows are
/// rounded as integers allow, so that <c>2i = 2j + 1</c> has no solution.
/// </summary>
internal sealed class LinearSystem
{
    private const int MaxRows = 400;
    private readonly Dictionary<Monomial, int> columns = [];
    private readonly Stack<(int Column, List<long[]> Bounds)> eliminated = new();
    private List<long[]> equations = [];
    private List<long[]> inequalities = [];
    private double[] solution = [];

    public LinearSystem(IReadOnlyList<Fact> comparisons)
    {
        foreach (var fact in comparisons)
        {
            foreach (var (monomial, _) in fact.Poly.Terms)
            {
                if (!columns.ContainsKey(monomial))
                {
                    columns[monomial] = columns.Count + 1;
                }
            }
        }

        foreach (var fact in comparisons)
        {
            var row = new long[columns.Count + 1];
            row[0] = fact.Poly.Constant;
            foreach (var (monomial, coefficient) in fact.Poly.Terms)
            {
                row[columns[monomial]] = coefficient;
            }

            (fact.Kind == FactKind.Zero ? equations : inequalities).Add(row);
        }
    }

    /// <summary>False only if no integers satisfy it. Otherwise <see cref="Holds"/> tells of one solution.</summary>
    public bool Solve()
    {
        if (!EliminateEquations() || !EliminateInequalities())
        {
            return false;
        }

        solution = new double[columns.Count + 1];
        solution[0] = 1;
        foreach (var (column, bounds) in eliminated)
        {
            solution[column] = ValueWithin(column, bounds);
        }

        return true;
    }

    public bool Holds(Fact fact) => fact.Kind switch
    {
        FactKind.All => fact.Parts.All(Holds),
        FactKind.Any => fact.Parts.Any(Holds),
        FactKind.Zero => Math.Abs(ValueOf(fact.Poly)) < 1e-6,
        _ => ValueOf(fact.Poly) > -1e-6,
    };

    /// <summary>A choice that excludes the solution if that is not whole.</summary>
    public Fact? Rounding()
    {
        foreach (var pair in columns)
        {
            double value = solution[pair.Value];
            if (Math.Abs(value - Math.Round(value)) > 1e-6)
            {
                long floor = (long)Math.Floor(value);
                return Fact.Any(Fact.AtMost(Poly.Of(pair.Key), floor), Fact.Less(floor, Poly.Of(pair.Key)));
            }
        }

        return null;
    }

    private double ValueOf(Poly poly)
    {
        double sum = poly.Constant;
        foreach (var (monomial, coefficient) in poly.Terms)
        {
            sum += columns.TryGetValue(monomial, out int column) ? coefficient * solution[column] : 0;
        }

        return sum;
    }

    private double ValueWithin(int column, List<long[]> bounds)
    {
        double low = double.NegativeInfinity, high = double.PositiveInfinity;
        foreach (var row in bounds)
        {
            double rest = 0;
            for (int i = 0; i < row.Length; i++)
            {
                rest += row[i] * solution[i];
            }

            double limit = -rest / row[column];
            (low, high) = row[column] > 0 ? (Math.Max(low, limit), high) : (low, Math.Min(high, limit));
        }

        double from = Math.Ceiling(low - 1e-9), to = Math.Floor(high + 1e-9);
        return from > to ? low : Math.Min(Math.Max(0, from), to);
    }

    private bool EliminateEquations()
    {
        while (equations.Count > 0)
        {
            if (equations.Any(row => Divisor(row) is var divisor && (divisor == 0 ? row[0] : row[0] % divisor) != 0))
            {
                return false;
            }

            equations.RemoveAll(row => !Reduce(row));
            if (SmallestPivot() is not var (pivot, column))
            {
                break;
            }

            equations.Remove(pivot);
            long[] opposite = [.. pivot.Select(value => -value)];
            eliminated.Push((column, [pivot, opposite]));
            equations = Cancel(equations);
            inequalities = Cancel(inequalities);

            List<long[]> Cancel(List<long[]> rows) =>
            [
                .. rows.Select(row => row[column] == 0 ? row
                    : Combine(row, row[column] > 0 == pivot[column] > 0 ? opposite : pivot, column)).OfType<long[]>(),
            ];
        }

        return true;
    }

    // A coefficient of one eliminates without losing what divides what.
    private (long[] Row, int Column)? SmallestPivot()
    {
        (long[] Row, int Column)? best = null;
        long smallest = long.MaxValue;
        foreach (var row in equations)
        {
            for (int i = 1; i < row.Length && smallest > 1; i++)
            {
                if (row[i] != 0 && Math.Abs(row[i]) < smallest)
                {
                    (best, smallest) = ((row, i), Math.Abs(row[i]));
                }
            }
        }

        return best;
    }

    private bool EliminateInequalities()
    {
        var tightest = new Dictionary<long[], long[]>(SameDirection.Instance);
        var added = inequalities;
        while (true)
        {
            foreach (var row in added)
            {
                if (!Reduce(row))
                {
                    if (row[0] < 0)
                    {
                        return false;
                    }
                }
                else if (tightest.TryGetValue(row, out var known) ? row[0] < known[0] : tightest.Count < MaxRows)
                {
                    tightest[row] = row;
                }
            }

            if (tightest.Count == 0)
            {
                return true;
            }

            int column = CheapestColumn(tightest.Values);
            var bounds = tightest.Values.Where(row => row[column] != 0).ToList();
            bounds.ForEach(row => tightest.Remove(row));
            eliminated.Push((column, bounds));
            added =
            [
                .. (from lower in bounds
                    where lower[column] > 0
                    from upper in bounds
                    where upper[column] < 0
                    select Combine(lower, upper, column)).OfType<long[]>().Take(MaxRows),
            ];
        }
    }

    private int CheapestColumn(IEnumerable<long[]> rows)
    {
        int[] lower = new int[columns.Count + 1], upper = new int[columns.Count + 1];
        foreach (var row in rows)
        {
            for (int i = 1; i < row.Length; i++)
            {
                lower[i] += row[i] > 0 ? 1 : 0;
                upper[i] += row[i] < 0 ? 1 : 0;
            }
        }

        int best = 0, leastGrowth = int.MaxValue;
        for (int i = 1; i < lower.Length; i++)
        {
            int growth = (lower[i] * upper[i]) - lower[i] - upper[i];
            if (lower[i] + upper[i] > 0 && growth < leastGrowth)
            {
                (best, leastGrowth) = (i, growth);
            }
        }

        return best;
    }

    /// <summary>Cancels a column of opposite signs. A row that would overflow is dropped, which only weakens.</summary>
    private static long[]? Combine(long[] first, long[] second, int column)
    {
        long firstScale = Math.Abs(second[column]), secondScale = Math.Abs(first[column]);
        var row = new long[first.Length];
        for (int i = 0; i < row.Length; i++)
        {
            if (Math.Abs((double)first[i] * firstScale) + Math.Abs((double)second[i] * secondScale) > 1e18)
            {
                return null;
            }

            row[i] = (first[i] * firstScale) + (second[i] * secondScale);
        }

        return row;
    }

    /// <summary>Divides by the common divisor, rounding the constant down. False if no variable is left.</summary>
    private static bool Reduce(long[] row)
    {
        long divisor = Divisor(row);
        if (divisor > 1)
        {
            row[0] -= ((row[0] % divisor) + divisor) % divisor;
            for (int i = 0; i < row.Length; i++)
            {
                row[i] /= divisor;
            }
        }

        return divisor != 0;
    }

    private static long Divisor(long[] row)
    {
        long divisor = 0;
        for (int i = 1; i < row.Length && divisor != 1; i++)
        {
            for (long other = Math.Abs(row[i]); other != 0;)
            {
                (divisor, other) = (other, divisor % other);
            }
        }

        return divisor;
    }

    private sealed class SameDirection : IEqualityComparer<long[]>
    {
        public static SameDirection Instance { get; } = new();

        public bool Equals(long[] x, long[] y) => x.AsSpan(1).SequenceEqual(y.AsSpan(1));

        public int GetHashCode(long[] row)
        {
            long hash = 0;
            for (int i = 1; i < row.Length; i++)
            {
                hash = unchecked((hash * 31) + row[i]);
            }

            return hash.GetHashCode();
        }
    }
}
