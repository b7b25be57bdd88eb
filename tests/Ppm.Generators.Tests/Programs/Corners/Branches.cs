using static Ppm.Fork;
using static Support;

namespace My.App;

public static partial class Corners
{
    [Persistent]
    public static string AnUncheckedBranchInACheckedBlock()
    {
        int big = P(int.MaxValue);
        checked { return $"{Fork.Join(() => unchecked(P(big + 1)), () => 0)}"; }
    }

    [Persistent]
    public static string ForkSpelledOddly()
    {
        int n = P(2);
        var (a, b) = Join<long, double>(() => n, (() => P(n)));
        Join(new Action(() => P(n)), (Action)(() => { P(n); }));
        For(0, 2, delegate { P(1); });
        For(0, 2, (long i) => P(i));
        global::Ppm.Fork.Join(() => { }, static () => Capsule.Commit());
        var ((c, d), e) = Join(() => Join(() => P(1), () => Text("d")), () => (x: P(1), y: n));
        var nothing = Join(() => (int?)null, () => default(string));
        try { Join<int, int>(() => throw new CodeException(n), () => 1); } catch (CodeException) { n++; }
        _ = Join(() => 1, int () => P(3));
        return $"{a} {b} {c} {d} {e.x} {e.y} {nothing} {n}";
    }

    [Persistent]
    public static string ConstantsInBranches()
    {
        const string? None = null; const decimal M = 1.10m; const Color C = Color.Green; const char Q = '"'; const double D = 1e300; const long L = long.MinValue; const bool T = true; const int N = 2;
        return Fork.Join(() => $"{None}{M}{C}{Q}{D}{L}{T}", () => P(2) switch { N => "n", _ => "o" }).ToString() + Fork.Join(() => { switch (P(2)) { case N: goto case N + 1; case N + 1: return 1; } return 0; }, () => P(N));
    }

    [Persistent]
    public static string NamesHideMembers()
    {
        string seen = Shadowed;
        { string Shadowed = Text("local")!; Capsule.Commit(); seen += Shadowed; }
        Color Color = P(Color.Blue);
        seen += Color.Red + P((byte)0) + Color.ToString() + Color.HasFlag(P(Color.Red)) + Color.Parse<Color>(Text("Red")!);
        Fork.For(0, 1, seen => P(seen));
        Fork.Join(() => { int Color = P(1); Capsule.Commit(); Note(Color); }, () => Note(Color));
        int x = 1;
        Fork.Join(() => { Note(x); Primes.Select(x => x).Count(); { Capsule.Commit(); } }, () => { for (int i = 0; i < 1; i++) P(i); for (long i = 0; i < 1; i++) P(i + x); });
        return seen + Corners.Shadowed;
    }
    static string Shadowed => "member";

    [Persistent]
    public static string ContextualKeywordsAsNames()
    {
        int var = P(1), async = P(2), await = P(3), yield = P(4), from = P(5), when = P(6), and = P(7), not = P(8), with = P(9), field = P(10), record = P(11), nameof = P(12), dynamic = P(13), scoped = P(14), value = P(15), partial = P(16), or = P(17), file = P(1), required = P(2), init = P(3), args = P(4), extension = P(1), nint = P(1), global = P(2), where = P(1), select = P(2);
        if (P(1) is int managed && P(managed) > 0) Capsule.Commit();
        Fork.ForRange(from, when, 1, (from, select) => P(from + select + await + async));
        return $"{var}{async}{await}{yield}{from}{when}{and}{not}{with}{field}{record}{nameof}{dynamic}{scoped}{value}{partial}{or}{file}{required}{init}{args}{extension}{nint}{global}{where}{select}";
    }
}
