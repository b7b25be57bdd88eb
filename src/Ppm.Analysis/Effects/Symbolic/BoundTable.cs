namespace Ppm.Analysis.Effects;

/// <summary>The inequalities that are left to eliminate: the tightest of each direction, found by column.</summary>
internal sealed class BoundTable(int columns)
{
    // Two bounds that both scale a column give a sum that has forgotten that the column is whole.
    private const int CostOfRounding = 1000;
    private readonly Dictionary<Row, Row> tightest = new(Row.SameDirection);
    private readonly List<Row>?[] mentions = new List<Row>?[columns];
    private readonly int[] lowerBounds = new int[columns];
    private readonly int[] upperBounds = new int[columns];
    private readonly int[] scaledLower = new int[columns];
    private readonly int[] scaledUpper = new int[columns];

    /// <summary>False if the row is a contradiction in itself.</summary>
    public bool TryAdd(Row row, int capacity)
    {
        if (!row.Reduce())
        {
            return row.Constant >= 0;
        }

        if (tightest.TryGetValue(row, out var known))
        {
            tightest[row] = row.Constant < known.Constant ? row : known;
        }
        else if (tightest.Count < capacity)
        {
            tightest[row] = row;
            Count(row, 1);
            foreach (var (column, _) in row.Entries)
            {
                (mentions[column] ??= []).Add(row);
            }
        }

        return true;
    }

    /// <summary>The column whose elimination adds the fewest rows, or null if no row is left.</summary>
    public int? CheapestColumn()
    {
        int? best = null;
        for (int i = 0, leastGrowth = int.MaxValue; i < columns && leastGrowth >= 0; i++)
        {
            int growth = (lowerBounds[i] * upperBounds[i]) - lowerBounds[i] - upperBounds[i]
                + (scaledLower[i] > 0 && scaledUpper[i] > 0 ? CostOfRounding : 0);
            if (lowerBounds[i] + upperBounds[i] > 0 && growth < leastGrowth)
            {
                (best, leastGrowth) = (i, growth);
            }
        }

        return best;
    }

    /// <summary>Removes the rows that bound a column.</summary>
    public (List<Row> Lower, List<Row> Upper) Take(int column)
    {
        List<Row> lower = [], upper = [];
        foreach (var direction in mentions[column]!)
        {
            if (tightest.TryGetValue(direction, out var row))
            {
                tightest.Remove(row);
                Count(row, -1);
                (row[column] > 0 ? lower : upper).Add(row);
            }
        }

        return (lower, upper);
    }

    private void Count(Row row, int change)
    {
        foreach (var (column, coefficient) in row.Entries)
        {
            (coefficient > 0 ? lowerBounds : upperBounds)[column] += change;
            (coefficient > 0 ? scaledLower : scaledUpper)[column] += coefficient is 1 or -1 ? 0 : change;
        }
    }
}
