using static Support;
using static Unused;

// Each would apply an update twice under faults, or fail the simulator's check, if a commit were missing.
public static partial class AutoCommits
{
    [Persistent]
    public static string CommitsArePlacedInEveryKindOfUpdate()
    {
        var items = PArray.Allocate<long>(4);
        var pairs = PArray.Allocate<(int A, int B)>(1);
        long seen = Update(items, items.Cell(3)) + Nest(items, pairs);
        return $"{seen} {string.Join(',', items.ToArray())} {pairs[0]}";
    }

    [Persistent(AutoCommit = true)]
    static long Update(PArray<long> items, PCell<long> cell)
    {
        int i = 0;
        cell.Value = cell.Value + 1;
        items[i++] += 2;
        long old = items[i]++ + ++items[i] + (cell.Value *= 3);
        (items[0], items[1]) = (items[1], items[0]);
        items.Set(2, items[2] + old);
        if (items[2] > 0) items[2] = -items[2];
        for (int k = 0; k < 3; items[k]--, k++) old += items[k] > 1 ? items[k] -= 1 : 0;
        while (cell.Value < 9) cell.Value += P(2);
        Double(cell);
        return checked(old + cell.Value--);
    }

    [Persistent(AutoCommit = true)]
    static long Nest(PArray<long> items, PArray<(int A, int B)> pairs)
    {
        Fork.For(0, items.Length, i => items[i] *= 2);
        Fork.Join(() => { items[0]++; }, () => { items[1] = items[1] switch { > 0 => 1, _ => 2 }; });
        foreach (long item in items) items[3] = items[3] + item % 2;
        try { items[2] += Check((int)items[1] * 5); }
        catch (Exception) { items[2]++; }
        finally { pairs[0] = pairs[0] with { A = pairs[0].A + 1 }; }
        switch (items[0]) { case > 100: break; default: items[0] ^= 5; break; }
        using (new Lease(1)) items[0] <<= 1;
        return items[0];
    }

    static void Double(PCell<long> cell) => cell.Value = 20;
}

file static class Unused;
