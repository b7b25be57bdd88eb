namespace Ppm.Analysis.Effects;

/// <summary>
/// Decides a conjunction of comparisons by Fourier-Motzkin elimination, with each monomial as a variable. Rows are
/// rounded as integers allow, so that <c>2i = 2j + 1</c> has no solution.
/// </summary>
/// <param name="columns">The monomial of each column.</param>
internal sealed class LinearSystem(List<Monomial> columns)
{
    private const int MaxRows = 400;
    private const double Tolerance = 1e-6;
    private readonly Stack<(int Column, List<Row> Bounds)> eliminated = new();
    private readonly List<Row> equations = [];
    private readonly List<Row> inequalities = [];
    private double[] solution = [];

    public void Add(Row row, bool isEquation) => (isEquation ? equations : inequalities).Add(row);

    /// <summary>The reasons why no integers satisfy it. If null, <see cref="ValueOf"/> tells of one solution.</summary>
    public ulong? Contradiction()
    {
        if ((EliminateEquations() ?? EliminateInequalities()) is { } impossible)
        {
            return impossible.Reasons;
        }

        solution = new double[columns.Count];
        foreach (var (column, bounds) in eliminated)
        {
            solution[column] = ValueWithin(column, bounds);
        }

        return null;
    }

    public bool Satisfies(Row row, bool isEquation) =>
        isEquation ? Math.Abs(ValueOf(row)) < Tolerance : ValueOf(row) > -Tolerance;

    /// <summary>A choice that excludes the solution if that is not whole.</summary>
    public Fact? Rounding()
    {
        int column = Array.FindIndex(solution, value => Math.Abs(value - Math.Round(value)) > Tolerance);
        if (column < 0)
        {
            return null;
        }

        var (variable, floor) = (Poly.Of(columns[column]), (long)Math.Floor(solution[column]));
        return Fact.Any(Fact.AtMost(variable, floor), Fact.Less(floor, variable));
    }

    private double ValueOf(Row row)
    {
        double sum = row.Constant;
        foreach (var (column, coefficient) in row.Entries)
        {
            sum += column < solution.Length ? coefficient * solution[column] : 0;
        }

        return sum;
    }

    private double ValueWithin(int column, List<Row> bounds)
    {
        double low = double.NegativeInfinity, high = double.PositiveInfinity;
        foreach (var row in bounds)
        {
            double limit = -ValueOf(row) / row[column];
            (low, high) = row[column] > 0 ? (Math.Max(low, limit), high) : (low, Math.Min(high, limit));
        }

        double from = Math.Ceiling(low - 1e-9), to = Math.Floor(high + 1e-9);
        return from > to ? low : Math.Min(Math.Max(0, from), to);
    }

    private Row? EliminateEquations()
    {
        while (equations.Count > 0)
        {
            // A coefficient of one eliminates without losing what divides what.
            int unit = equations.FindLastIndex(row => Array.Exists(row.Entries, entry => entry.Coefficient is 1 or -1));
            int chosen = unit < 0 ? equations.Count - 1 : unit;
            var pivot = equations[chosen];
            equations.RemoveAt(chosen);
            if (pivot.Divisor is var divisor && (divisor == 0 ? pivot.Constant : pivot.Constant % divisor) != 0)
            {
                return pivot;
            }

            if (pivot.Reduce())
            {
                var smallest = pivot.Entries[0];
                foreach (var entry in pivot.Entries)
                {
                    smallest = Math.Abs(entry.Coefficient) < Math.Abs(smallest.Coefficient) ? entry : smallest;
                }

                var (up, down) = smallest.Coefficient > 0 ? (pivot, pivot.Negated()) : (pivot.Negated(), pivot);
                eliminated.Push((smallest.Column, [up, down]));
                Substitute(equations, smallest.Column, up, down);
                Substitute(inequalities, smallest.Column, up, down);
            }
        }

        return null;
    }

    private static void Substitute(List<Row> rows, int column, Row up, Row down)
    {
        for (int i = 0; i < rows.Count; i++)
        {
            if (rows[i][column] is not 0 and var coefficient)
            {
                rows[i] = rows[i].Cancel(coefficient > 0 ? down : up, column) ?? new Row([], 0, 0);
            }
        }
    }

    private Row? EliminateInequalities()
    {
        var bounds = new BoundTable(columns.Count);
        if (inequalities.Find(row => !bounds.TryAdd(row, MaxRows)) is { } given)
        {
            return given;
        }

        while (bounds.CheapestColumn() is { } column)
        {
            var (lower, upper) = bounds.Take(column);
            eliminated.Push((column, [.. lower, .. upper]));
            for (int pair = 0; pair < Math.Min(lower.Count * upper.Count, MaxRows); pair++)
            {
                if (lower[pair / upper.Count].Cancel(upper[pair % upper.Count], column) is { } sum
                    && !bounds.TryAdd(sum, MaxRows))
                {
                    return sum;
                }
            }
        }

        return null;
    }
}
