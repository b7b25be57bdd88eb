using System.Runtime.CompilerServices;
using static Support;

namespace My.App;

public static partial class Corners
{
    [Persistent]
    public static string ForEachOverNullablesRangesAndSpans()
    {
        Countdown? some = new Countdown(2);
        int sum = 0;
        foreach (var (a, _) in some) sum += P(a);
        foreach (int i in 2..5) sum += P(i);
        foreach (ref readonly int item in new ReadOnlySpan<int>(Primes)) { if (item > 2) return $"{sum}" + P(1); }
        return "";
    }

    public static Counter GetEnumerator(this Range range) => new(range.Start.Value - 1, range.End.Value);
    public struct Counter(int at, int end) { public int Current => at; public bool MoveNext() => ++at < end; }

    [Persistent]
    public static string SwitchesOnStringsAndTypes()
    {
        string seen = "";
        foreach (string? word in new[] { "a", null, "c", "dd" })
        {
            switch (word)
            {
                case "a": seen += P(1); goto case null;
                case null: seen += P(2); break;
                case { Length: > 1 } when P(true): case "zz": seen += P(3); continue;
                case var other: seen += other + P(4); break;
            }
            switch ((object?)word) { case string: Capsule.Commit(); break; case int or long: break; }
            switch (word.AsSpan()) { case "a": seen += P(5); break; default: break; }
            switch (P(1)) { }
            switch (seen.Length) { default: Capsule.Commit(); break; }
            switch (P(2L)) { case 1: case 2: int Local() => 3; seen += P(Local()); break; case 3: seen += Local(); break; }
        }
        return seen;
    }

    [Persistent]
    public static string ForEachVariables()
    {
        var tallies = PArray.Allocate<Tally>(2);
        string seen = "";
        foreach (var t in tallies) { t.Add(P(1)); seen += t.Add(P(2)); }
        var items = PArray.Allocate<int>(3);
        foreach (var item in items) { Capsule.Commit(); items[2] = 7; items = items.Slice(0, 3); seen += item; }
        foreach (var _ in items.Slice(1, P(2))) foreach (var __ in items) seen += P(__);
        foreach (Point p in items) seen += P(p);
        var four = new Four(); four[1] = 2;
        foreach (var f in four) seen += P(f);
        return seen;
    }
    [InlineArray(4)] struct Four { int first; }

    [Persistent]
    public static string ElseIfChainsAndEmbeddedStatements()
    {
        int n = 0;
        if (P(n) > 0) if (P(1) > 0) n = 1; else n = 2; else if (n < 0) ; else if (P(n) == 0) lock (Trace) n = 3; else return "";
        if (n > 0) { int k = 1; n += k; } else Capsule.Commit();
        for (; P(n) < 6; Capsule.Commit(), n++) ;
        unchecked { n = P(n) * int.MaxValue; }
        lock (Text("x")!) { n++; }
        return $"{n}";
    }

    [Persistent]
    public static string ManagedValuesInTheHeadOfAStatement()
    {
        var list = new List<int> { 1, 2 };
        int n = 0;
        if (list.Count > 1) n += P(list[0]);
        list = [3];
        switch (list) { case [var only]: n += P(only); break; case { Count: 2 }: n += P(2); break; }
        object o = n;
        n += o switch { int i => P(i), string s => P(s.Length), _ => 0 };
        o = "s";
        n += (o as string)?.IndexOf(P('s')) ?? P(1);
        using (var reader = new StringReader("x")) n += reader.Read();
        Capsule.Commit();
        list = [1];
        return list.Count > 0 ? Text($"{n}{list[0]}")! : list.ToString()!;
    }
}
