using System.Text;
using static Support;

namespace My.App;

public static partial class Corners
{
    [Persistent]
    public static string AnInitializerMayReadItsOwnVariable()
    {
        int x = P(x = 5) + x;
        return $"{x}";
    }

    [Persistent]
    public static string UserConversionsInEveryPlace()
    {
        Meters m = P(1);
        m += P(2);
        Meters? opt = P(true) ? P(3) : null;
        int back = P(m) + Note(1) + P(2);
        var (a, b) = ((Meters, long))(Note(1), P(2));
        (Meters, Meters) pair = (Note(4), P(5));
        Meters first, second;
        (first, second) = (Note(6), P(7));
        switch (m) { case 3: Capsule.Commit(); break; }
        string s = Joined(Note(8), P(9)) + Joined(m, P(m)) + (opt ?? P(4)).N + (Maybe(1) ?? P(m)) + Lift(Maybe(1), P(1)) + Primes[m] + Primes[P(m)];
        return $"{m.N}{opt?.N}{back}{a.N}{b}{pair.Item2.N}{first.N}{second.N}{s}";
    }
    static string Joined(Meters a, Meters b) => $"{a.N}{b.N}";
    static int? Lift(Meters? a, int b) => a?.N + b;
    readonly record struct Meters(int N)
    {
        public static implicit operator Meters(int n) => new(Note(n * 1));
        public static implicit operator int(Meters m) => Note(m.N) * 1;
    }

    [Persistent]
    public static string ToStringRunsWhenItDid()
    {
        var t = new Tally(1);
        string s = "a" + t + P(t.Add(1)) + t + t.Add(P(1)) + (t + "b" + P(1));
        s += t + Text("c") + t.Add(1);
        s = t + (P(t.Add(1)) + "d");
        s += string.Concat(t, P(t.Add(1))) + string.Format("{0}{1}", t, P(t.Add(1)));
        s += $"{t}" + $"{P(t.Add(1))}{t}" + $"{t.Add(P(1))}";
        return s;
    }

    [Persistent]
    public static string ReadOnlyReceiversAreCopied()
    {
        var h = new Frozen(1);
        int a = h.T.Add(P(1)) + h.T.Total + Fixed.Add(P(1)) + Fixed.Total;
        Tally? n = new Tally(1);
        a += n.Value.Add(P(1)) + (n?.Add(P(2)) ?? 0) + n.Value.Total;
        var t = (x: new Tally(1), y: 2);
        a += t.x.Add(P(t.x.Add(1))) + (t).x.Add(P(1)) + (true ? t : t).x.Add(P(1)) + ((Tally)t.x).Add(P(1)) + (t.x = new(4)).Add(P(1));
        a += P(t.x).Add(P(1)) + new Tally(3).Add(P(1)) + default(Tally).Add(P(2));
        return $"{a}{t}";
    }
    struct Frozen(int n) { public readonly Tally T = new(n); }
    static readonly Tally Fixed = new(3);

    [Persistent]
    public static string ReadOnlyFieldsAreReadBeforeTheArguments()
    {
        var h = new Frozen(1);
        var p = new Point(1, 2);
        return $"{h.T.Add(P((h = new(5)).T.Total))} {p.Dot((p = new(3, 4)).X)} {p.Equals(P(p = new(5, 6)))} {p.X.CompareTo(P((p = new(9, 9)).X))}";
    }

    [Persistent]
    public static string PrimitiveReceivers()
    {
        int i = 1; decimal d = 1; Color c = Color.Red; int? n = 1; var a = PArray.Allocate<int>(2); var b = PArray.Allocate<int>(2); var old = a;
        a[0] = P((a = b).Length > 0 ? 5 : 0);
        return $"{i.CompareTo(P(i = 7))} {d.CompareTo(P(d = 7))} {c.CompareTo(P(c = Color.Blue))} {n.GetValueOrDefault(P((n = 8).Value))} {old[0]}{b[0]} {c.HasFlag(P(c = Color.Green))}";
    }

    [Persistent]
    public static string StaticsAndProperties()
    {
        Level = 1;
        Level += P(2);
        Field = Level + P(Level);
        Grid[P(0), 1] = P(3); Grid[0, P(1)] += P(1); Jagged[P(0)][0] = 2;
        Structs[P(0)].Total = P(2); 
        return $"{Grid[0, 1] > 0}{TimeSpan.FromSeconds(P(1L)).Add(TimeSpan.Zero + P(TimeSpan.MinValue / 2))}{1.5.ToString(System.Globalization.CultureInfo.InvariantCulture) + P(1)}{"a".Equals(Text("A"), StringComparison.OrdinalIgnoreCase)}{Encoding.UTF8.GetByteCount(Text("é")!)}{string.Empty + P(1)}{Comparer<int>.Default.Compare(P(1), P(2))}";
    }
    static int Level { get; set; }
    static int Field;
    static readonly int[,] Grid = new int[2, 2];
    static readonly int[][] Jagged = [[1]];
    static readonly Tally[] Structs = new Tally[1];

    [Persistent]
    public static string ArraysWrittenInPlaceAreRebuilt()
    {
        int x = 1, sum = 0;
        foreach (int item in new[] { x++, Note(x), P(5) }) sum = sum * 10 + P(item) + x++;
        foreach (var item in (long[])[x, 2]) sum += (int)P(item) + x++;
        foreach (var (a, word) in new[] { (1, "a"), (x, "bc") }) sum += P(a) + word.Length;
        return $"{sum} {new[] { x, x++ }[P(1)]} {Sum([x++, x], P(x++))} {new int[,] { { x, 2 } }[0, P(1)]}";
    }

    static int Sum(ReadOnlySpan<int> items, int more) => items[0] * 100 + items[1] * 10 + more;

    [Persistent]
    public static string UserOperators()
    {
        Flag a = new(1), b = new(0);
        var c = P(a) && b;
        var d = P(b) || a;
        if (P(a)) Capsule.Commit();
        while (b) Capsule.Commit();
        var acc = new Acc();
        acc += P(2);
        acc += acc.N + P(2);
        acc++;
        return $"{c.N} {d.N}  {(a ? P(1) : 2)} {acc.N}";
    }

    readonly record struct Flag(int N)
    {
        public static bool operator true(Flag f) => Note(f.N) != 0;
        public static bool operator false(Flag f) => Note(f.N) == 0;
        public static Flag operator &(Flag a, Flag b) => new(a.N * 10 + b.N);
        public static Flag operator |(Flag a, Flag b) => new(a.N * 100 + b.N);
    }

    struct Acc { public int N; public void operator +=(int n) => N += n; public void operator ++() => N++; }
}
