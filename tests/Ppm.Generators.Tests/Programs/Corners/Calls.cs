#define LOUD
using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Support;
using Long = long;

namespace My.App;

public static partial class Corners
{
    [Persistent]
    public static string ConditionalCallsTakeTheirBoundariesWithThem()
    {
        int n = 1;
        Quiet(n++);
        Loud(P(n++));
        QuietCommit(P(n++));
        Debug.Assert(P(n++) > 0);
        Fork.Join(() => Quiet(n), () => Loud(n));
        return $"{n}";
    }

    [Persistent, Conditional("QUIET")] static void Quiet(int n) => Note("quiet");
    [Commit, Conditional("QUIET")] static void QuietCommit(int n) => Note("quiet");
    [Persistent, Conditional("LOUD")] static void Loud(int n) => Note(n);

    [Persistent]
    public static string GenericMathAndConstraints() => $"{Sum(1, 2)} {Sum(1.5, 2)} {Step(new Rng(3))} {Pick<Color>(1)} {Opt<int>(null)} {Opt<long>(4)} {Pair(1, 2L)} {Deep<byte>(3)}";

    [Persistent] static T Sum<T>(T a, T b) where T : unmanaged, INumber<T> { a += P(b); a++; return T.Max(a, P(b)) + T.One; }
    [Persistent] static int Step<T>(T rng) where T : unmanaged, IRng { int a = rng.Next(P(1)); Capsule.Commit(); return a + rng.Next(rng.Next(1) + P(2)); }
    [Persistent] static T Pick<T>(int n) where T : unmanaged, Enum => Enum.GetValues<T>()[n] is var v ? P(v) : default;
    [Persistent] static T? Opt<T>(T? x) where T : unmanaged { x ??= P(default(T)); return x; }
    [Persistent] static (U, T) Pair<T, U>(T t, U u) where T : unmanaged where U : unmanaged => Fork.Join(() => P(u), () => t);
    [Persistent] static int Deep<T>(int n) where T : unmanaged => n == 0 ? Unsafe.SizeOf<T>() : Deep<(T, T)>(n - 1);
    interface IRng { int Next(int n); }
    struct Rng(int s) : IRng { public int Next(int n) => s = s * 7 + n; }

    [Persistent]
    public static string ArgumentsAreConverted()
    {
        byte b = 3; int i = 4;
        return Wide(b, i, 'c', 1, i, null, default, new(1, 2), (b, i), Color.Red, 0) + Ins(in i, i + 1, b, ref i);
    }
    [Persistent] static string Wide(Long a, double b, int c, decimal d, Point e, int? f, Color g, Point h, (long, double) t, Color? k, Color z) => $"{a}{b}{c}{d}{e}{f}{g}{h}{t}{k}{z}";
    [Persistent] static string Ins(in int a, in int b, in long c, ref readonly int d) { Capsule.Commit(); return $"{a}{b}{c}{d}"; }

    [Persistent]
    public static string OddDefaults() => Defaults() + Line();
    [Persistent] static string Defaults(long min = long.MinValue, ulong max = ulong.MaxValue, double nan = double.NaN, Color c = (Color)200, sbyte s = -128, bool t = true, decimal d = -0.10m, string e = nameof(Defaults), Guid g = new(), nuint n = 5, double w = 1, float? f = 2, StringSplitOptions o = (StringSplitOptions)(-1), decimal? m = 3, char z = '\0') => $"{min}{max}{nan}{c}{s}{t}{d}{e}{g}{n}{w}{f}{o}{m}{(int)z}";
    [Persistent] static string Line([Optional] int none, [CallerLineNumber] long line = 0, [CallerFilePath] string file = "") => $"{line}{file}{none}";

    [Persistent]
    public static string RefOfFieldsAndElements()
    {
        var box = new Holder();
        var four = new Four();
        Bump(ref box.Inner.Total, 1); Bump(ref four[P(1)], 2);
        Both(ref box.Inner.Total, ref box.Other);
        Both(ref four[0], ref box.Other);
        int i = 0; Bump(ref four[i], i++ + 1);
        return $"{box.Inner.Total}{box.Other}{four[0]}{four[1]}";
    }
    struct Holder { public Tally Inner; public int Other; }
    [Persistent] static void Both(ref int a, ref int b) { a += P(1); b += a; }

    [Persistent]
    public static string CommitMethodsOfEveryKind()
    {
        var rng = new Dice(1);
        int a = rng.Roll(P(1)) + rng.Roll(rng.Roll(2));
        Service.Log($"x{a}", a, P(2), "s");
        Ignored();
        return $"{a} {5.Ext()} {Maybe(1)?.Ext()} {Gen(P(1.5))} {Service.Virtual()} ";
    }
    struct Dice(int s) { [Commit] public int Roll(int n) => s = s * 3 + n; }
    class Svc { [Commit] public void Log(string text, params object[] rest) => Note(text + rest.Length); [Commit] public virtual int Virtual() => 1; }
    static readonly Svc Service = new();
    [Commit] static List<int> Ignored() => [];
    [Commit] static int Ext(this int n) => n + 1;
    [Commit] static T Gen<T>(T x) => x;

    [Persistent]
    public static string NamedArgumentsByReference()
    {
        int a = 1, b = 2;
        int r = Mix(value: P(a++), state: ref a) + Mix(ref b, P(b++)) + Named(y: ref a, z: a++, x: ref b);
        return $"{a}{b}{r}";
    }
    [Persistent] static int Named(ref int x, int z, ref int y) { x += z; y *= P(2); return x + y; }

    [Persistent]
    public static string OutVariablesEverywhere()
    {
        for (int i = 0; Split(i, out int h, out _) == false; i += 1 + h) Capsule.Commit();
        do { } while (!Split(P(5), out var q, out var word) && P(q) > word.Length);
        switch (Split(8, out var half, out var text)) { case true: Capsule.Commit(); break; }
        int late; string lateText;
        Split(P(3), out late, out lateText);
        return $"{half}{text}{late}{lateText}";
    }

    [Persistent]
    public static string ExtensionMembers()
    {
        int n = 1;
        n.Inc(P(2));
        return $"{n.Twice + P(1)} {P(2).Twice} {n + (n.Inc(1) + P(1))} {int.Make(P(3))}";
    }

    extension(ref int n) { public int Inc(int by) => n += by; }
    extension(int n) { public int Twice => n * 2; public static int Make(int k) => k; }
}
