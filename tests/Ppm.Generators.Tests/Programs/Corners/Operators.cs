using System.Text;
using static Support;

namespace My.App;

public static partial class Corners
{
    [Persistent]
    public static string AnUnmatchedTupleSwitch()
    {
        try { return (P(1), 2) switch { (0, _) => Text("x")! }; } catch (Exception e) { return e.Message; }
    }

    [Persistent]
    public static string AnUnmatchedEnumSwitch()
    {
        try { return (Color)P(9) switch { Color.Red => Text("x")! }; } catch (Exception e) { return e.Message; }
    }

    [Persistent]
    public static string TargetTyped()
    {
        Point p = P(true) ? new(1, P(2)) : default;
        long? n = P(1) switch { 0 => null, 1 => P(2), _ => 3L };
        (string?, int) t = P(false) ? (null, P(1)) : ("a", P(2));
        Func<int, int> f = P(true) ? x => x + 1 : x => x;
        int r = f(1);
        object o = P(true) ? P(1) : "s";
        string s = o.ToString()!;
        List<int> list = P(true) ? [P(1), 2] : [];
        int c = list.Count;
        IComparable cmp = P(2) switch { 1 => "a", _ => P(2.0) };
        return $"{cmp} {p} {n} {t} {r} {s} {c} {null ?? Text("z")} {default(int?) ?? P(1)} {(Maybe(1) ?? P(2L)) + 1}";
    }

    [Persistent]
    public static string IndicesAndRanges()
    {
        string s = "abcdefg";
        int i = 1;
        return s[^P(1)] + s[i++..P(i + 2)] + s[^(i++)..^P(1)] + s[P(2)..] + Primes[^P(2)] + Primes[i..P(4)].Length + (s is [_, .. var mid, 'g'] && P(true) ? mid : "");
    }

    [Persistent]
    public static string Lifted()
    {
        int? a = 1, b = null;
        decimal? m = 2;
        Color? c = Color.Red;
        a += P(2); b += P(1); m *= P(1.5m); c |= P(Color.Blue); a <<= Maybe(1); a >>>= P(1);
        bool? t = null; t &= P(false);
        char ch = 'a'; ch += P((char)1);
        Color d = Color.Red; d += P((byte)1);
        short sh = 3; sh >>= P(1);
        string? text = null; text += P(1); text += P('c');
        return $"{a} {b} {m} {c} {t} {ch} {d} {sh} {text} {a == P(3)} {-P(a ?? 0)} {~P(1)} {b > P(1)}";
    }

    [Persistent]
    public static string NullConditionalAssignmentAndChains()
    {
        Shared?.Value = P(1);
        Shared?.Value += P(2);
        Nobody?.Value = P(3);
        Shared?.Touch(P(4));
        string? s = Text("abc");
        return $"{Shared!.Value} {s?.Substring(P(1))?.Substring(P(1)).Length} {s?.Substring(P(1)).PadLeft(P(4))?[P(3)]} {Maybe(1)?.ToString().PadLeft(P(2))} {Text(null)?.Trim().Insert(P(0), "x") ?? "none"}";
    }

    class Node { public int Value;  public void Touch(int n) { } }
    static readonly Node? Shared = new(), Nobody = null;

    [Persistent]
    public static string SpreadsAndBuilders()
    {
        int x = 1;
        int[] a = [x, P(x++), .. Primes];
        int n = a.Length;
        List<int> b = [x, .. Text("ab")!.Select(c => (int)c), 3];
        n += b.Count;
        var d = new Dictionary<int, string?> { [x++] = Text("a"), [P(7)] = "b" };
        n += d.Count;
        var e = new Dictionary<int, int> { { x++, P(1) }, { P(9), x } };
        n += e.Values.Sum();
        return $"{n} {new StringBuilder().Append(x).ToString() + P(1)}";
    }

    [Persistent]
    public static string StringsOfEveryForm()
    {
        int x = 1;
        const string K = $"k{nameof(x)}";
        FormattableString f = $"{x++}{P(x)}{x}";
        string s = f.Format + f.ToString();
        return s + $@"a""{x++}
{P(x):000}\{nameof(x)}" + $"""
            raw {x++,-3}|{(P(true) ? Text("y") : "n")}
              {P(
                 x)} {K}
            """ + $"{$"{x++}{P(x)}"}{P(1.5):#,0.00 'u'}" + "u"u8.Length + P('c');
    }

    [Persistent]
    public static string TupleEqualityAndDeconstruction()
    {
        int i = 0;
        var arr = PArray.Allocate<long>(3);
        (arr[i++], (arr[i++], _)) = (P(1), (P(2), P(3)));
        (long x, var y) = new Point(P(1), i);
        (x, y) = (y, (int)P(x));
        var big = (1, 2, 3, 4, 5, 6, 7, "eight", P(9), Text("ten"));
        for (var (p, q) = (0, P(2)); p < q; (p, q) = (p + P(1), q)) x += p;
        return $"{(i++, P(i)) == (2, 3L)} {(x, y) != P((1L, 1))} {arr[1]} {big} {((int?)null, 1) == (null, P(1))} {x}";
    }

    [Persistent]
    public static string WithAndRequired()
    {
        var r = new Req { A = P(1), B = P(2) };
        var s = r with { A = P(3), B = r.A++ };
        var t = (a: 1, b: 2) with { b = P(5) };
        var u = new Checked { A = P(1), B = P(2) };
        var v = new Init(1) { A = P(4), Inner = { A = P(2) } };
        return $"{r} {s} {t} {u.A} {v.A} {v.Inner.A}";
    }

    record struct Req { public required int A { get; set; } public required int B { get; init; } }
    struct Checked { public required int A { get; init => field = Note(value); } public int B; }
    struct Init(int n) { public int A { get; init; } = n; public Two Inner; }

    [Persistent]
    public static string PatternsOfEveryKind()
    {
        string seen = "";
        var p = new Point(1, 2);
        if (p is (var x, > 0 and var y) { X: var z } whole && P(x) > 0) seen += $"{P(y)}{z}{whole}";
        if (!(Text("abc") is [var first, .. var rest])) return ""; 
        if (p is not { X: 1, Y: var w } || P(w) < 0) return "";
        if (p is var (c, d) && P(c) < d) seen += d;
        while (Maybe(c++) is int m and not 7) { Capsule.Commit(); seen += m; }
        bool b = P(3) is > 1 and < 5 or 9;
        seen += (object)P(1) is int boxed ? P(boxed) + boxed : 0;
        seen += P(1) as IComparable is null;
        seen += P(2) switch { var v when P(v) > 5 => 0, var v => v switch { 2 when P(v) is var u && P(u) == 2 => u + v, _ => -1 } };
        if (P(1) is not (not 1)) seen += "k";
        if (Maybe(1) is not (not int kk)) seen += P(1);
        return seen + P(first) + rest + w + b;
    }
}
