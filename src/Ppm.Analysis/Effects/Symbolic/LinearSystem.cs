namespace Ppm.Analysis.Effects;

/// <summary>
/// Decides a conjunction of comparisons by Fourier-Motzkin elimination, with each monomial as a variable. Rows are
/// rounded as integers allow, so that <c>2i = 2j + 1</c> has no solution.
/// </summary>
internal sealed class LinearSystem
{
    private const int MaxRows = 400;
    private readonly Dictionary<Monomial, int> columns = [];
    private readonly Stack<(int Column, List<Row> Bounds)> eliminated = new();
    private readonly List<Row> equations = [];
    private readonly List<Row> inequalities = [];
    private double[] solution = [];

    public LinearSystem(List<(Fact Fact, ulong Reasons)> comparisons)
    {
        foreach (var (fact, _) in comparisons)
        {
            foreach (var (monomial, _) in fact.Poly.Terms)
            {
                if (!columns.ContainsKey(monomial))
                {
                    columns[monomial] = columns.Count + 1;
                }
            }
        }

        foreach (var (fact, reasons) in comparisons)
        {
            var row = new long[columns.Count + 1];
            row[0] = fact.Poly.Constant;
            foreach (var (monomial, coefficient) in fact.Poly.Terms)
            {
                row[columns[monomial]] = coefficient;
            }

            (fact.Kind == FactKind.Zero ? equations : inequalities).Add(new Row(row, reasons));
        }
    }

    /// <summary>The reasons why no integers satisfy it. If null, <see cref="Holds"/> tells of one solution.</summary>
    public ulong? Contradiction()
    {
        if ((EliminateEquations() ?? EliminateInequalities()) is { } impossible)
        {
            return impossible.Reasons;
        }

        solution = new double[columns.Count + 1];
        solution[0] = 1;
        foreach (var (column, bounds) in eliminated)
        {
            solution[column] = ValueWithin(column, bounds);
        }

        return null;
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

    private double ValueWithin(int column, List<Row> bounds)
    {
        double low = double.NegativeInfinity, high = double.PositiveInfinity;
        foreach (var row in bounds)
        {
            double rest = 0;
            for (int i = 0; i < row.Values.Length; i++)
            {
                rest += row[i] * solution[i];
            }

            double limit = -rest / row[column];
            (low, high) = row[column] > 0 ? (Math.Max(low, limit), high) : (low, Math.Min(high, limit));
        }

        double from = Math.Ceiling(low - 1e-9), to = Math.Floor(high + 1e-9);
        return from > to ? low : Math.Min(Math.Max(0, from), to);
    }

    private Row? EliminateEquations()
    {
        while (equations.Count > 0)
        {
            if (equations.Find(row => row.Divisor is var divisor && (divisor == 0 ? row[0] : row[0] % divisor) != 0) is { } impossible)
            {
                return impossible;
            }

            equations.RemoveAll(row => !row.Reduce());
            if (SmallestPivot() is not var (pivot, column))
            {
                break;
            }

            equations.Remove(pivot);
            var opposite = pivot.Negated();
            eliminated.Push((column, [pivot, opposite]));
            Substitute(equations);
            Substitute(inequalities);

            void Substitute(List<Row> rows)
            {
                for (int i = rows.Count - 1; i >= 0; i--)
                {
                    if (rows[i][column] != 0)
                    {
                        var canceller = Math.Sign(rows[i][column]) == Math.Sign(pivot[column]) ? opposite : pivot;
                        rows[i] = rows[i].Cancel(canceller, column) ?? new Row(new long[columns.Count + 1], 0);
                    }
                }
            }
        }

        return null;
    }

    // A coefficient of one eliminates without losing what divides what.
    private (Row Row, int Column)? SmallestPivot()
    {
        (Row Row, int Column)? best = null;
        long smallest = long.MaxValue;
        foreach (var row in equations)
        {
            for (int i = 1; i < row.Values.Length && smallest > 1; i++)
            {
                if (row[i] != 0 && Math.Abs(row[i]) < smallest)
                {
                    (best, smallest) = ((row, i), Math.Abs(row[i]));
                }
            }
        }

        return best;
    }

    private Row? EliminateInequalities()
    {
        var tightest = new Dictionary<Row, Row>(Row.SameDirection);
        var added = inequalities;
        while (true)
        {
            foreach (var row in added)
            {
                if (!row.Reduce())
                {
                    if (row[0] < 0)
                    {
                        return row;
                    }
                }
                else if (tightest.TryGetValue(row, out var known) ? row[0] < known[0] : tightest.Count < MaxRows)
                {
                    tightest[row] = row;
                }
            }

            if (tightest.Count == 0)
            {
                return null;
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
                    select lower.Cancel(upper, column)).OfType<Row>().Take(MaxRows),
            ];
        }
    }

    private int CheapestColumn(IEnumerable<Row> rows)
    {
        int[] lower = new int[columns.Count + 1], upper = new int[columns.Count + 1];
        foreach (var row in rows)
        {
            for (int i = 1; i < row.Values.Length; i++)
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
}
