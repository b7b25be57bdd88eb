using System.Runtime.CompilerServices;
using static Support;

public static partial class Values
{
    [Persistent]
    public static string EveryKindOfValue()
    {
        var (price, when, id, wide) = (1.10m, new DateTime(2020, 1, 2), new Guid(1, 2, 3, new byte[8]), Int128.MaxValue);
        (int? none, Point? some, Color color, Half half) = (null, new Point(1, 2), Color.Blue, (Half)1.5);
        var nested = (1, ("two", 3.0), (string?)null);
        var buffer = new Four();
        buffer[P(1)] = P(7);
        Capsule.Commit();
        return $"{price} {when:O} {id} {wide} {none} {some} {color} {half} {nested} {buffer[1]}";
    }

    [Persistent]
    public static string EveryKindOfString()
    {
        string? none = null, empty = "", odd = "\0\ud800é", longer = new('x', 301);
        Capsule.Commit();
        var (left, right) = Fork.Join(() => Text(none), () => odd + empty);
        return $"{left is null} {(int)right[1]} {Text(empty) is ""} {Text(longer)!.Length}";
    }

    [Persistent]
    public static string RefAndOut()
    {
        var pair = (A: 1, B: 2);
        int n = Bump(ref pair.A, 1) + pair.A;
        Swap(ref pair.B, ref pair.A);
        string text = "a";
        Append(ref text, 3);
        return $"{Split(9, word: out var word, half: out int half)} {half} {word} {n} {pair} {text} {Split(1, out _, out var _)}";
    }

    [Persistent]
    static void Swap<T>(ref T a, ref T b) where T : unmanaged => (a, b) = (P(b), P(a));

    [Persistent]
    static void Append(ref string text, int times)
    {
        text += times;
        if (times > 0) Append(ref text, times - 1);
    }

    [Persistent]
    public static string ARefArgumentIsReadWhenTheCallStarts()
    {
        int n = 1;
        return $"{Bump(ref n, n += 2)} {n}";
    }

    [Persistent]
    public static string RefArgumentsComeBackWithAnException()
    {
        int n = 4, untouched = 8;
        try { Bump(ref n, 1); } catch (InvalidOperationException) { n *= 100; }
        try { Lazy(out untouched); } catch (CodeException) { }
        return $"{n} {untouched}";
    }

    [Persistent]
    static void Lazy(out int result) => result = Fail(2);

    [Persistent]
    public static string CommitMethodsTakeRefsAndLambdas()
    {
        int n = 1;
        Twice(ref n, x => x + 3);
        return $"{n} {Local(P(n))}";

        [Commit]
        int Local(int x) => x + n;
    }

    [Commit]
    static void Twice(ref int n, Func<int, int> step) => n = step(step(n));

    [InlineArray(4)]
    struct Four { int first; }
}
