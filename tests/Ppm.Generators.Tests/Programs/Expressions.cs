using System.Globalization;
using System.Runtime.CompilerServices;
using static Support;

public static partial class Expressions
{
    [Persistent]
    public static string OperandsKeepTheirOrder()
    {
        int i = 1;
        return $"{i + P(i++) * i - P(++i) + Note(i)} {Combine(b: P(i *= 2), rest: [i++, P(i), i], a: i)}";
    }

    [Persistent]
    public static string NamedAndOptionalArguments() =>
        $"{Weigh(color: P(Color.Red), first: Note(2))} {Weigh(Once(1))} {Defaults()} {Defaults(text: null, ratio: P(2))}";

    [Persistent]
    static string Defaults(
        string? text = "a\"\n", double ratio = -0.0, decimal price = 1.50m, Color? color = Color.Green, Point at = default,
        nint size = 3, float tiny = float.Epsilon, char mark = '\'', long? none = null, [CallerMemberName] string caller = "") =>
        $"{text}{ratio}{price}{color}{at}{size}{tiny}{mark}{none}{caller}";

    [Persistent]
    public static string CallerInformationNamesTheUsersCode() => Describe(1 + P(2)) + nameof(P) + Describe(3);

    static string Describe(
        int value, [CallerArgumentExpression(nameof(value))] string text = "", [CallerMemberName] string member = "",
        [CallerLineNumber] int line = 0) => $"{value} {text} {member} {line}";

    [Persistent]
    public static string ShortCircuits()
    {
        int? none = null, some = 4;
        string? text = null;
        Point? point = new Point(1, 2), nowhere = null;
        none ??= P(7);
        text ??= Text("t");
        nowhere?.Dot(P(1));
        return $"{P(false) && P(true)} {P(true) || P(false)} {some ?? P(0)} {(some ??= P(1)) + none} {text?.PadLeft(P(3))}"
            + $" {point?.Dot(P(2))} {nowhere?.Dot(P(3))} {Maybe(3)?.CompareTo(P(1))} {text?[P(0)]} {Text(null)?.Length}";
    }

    [Persistent]
    public static string CompoundAssignmentsReadFirst()
    {
        var numbers = PArray.Allocate<int>(3);
        var tally = new Tally(1);
        int i = 0;
        byte small = 250;
        small += P((byte)10);
        i += P(i = 5);
        numbers[i++ - 5] += P(i);
        tally[Note(1)] <<= P(2);
        tally.Last = P(tally.Add(1));
        (i, numbers[i - 5]) = (P(1), P(i));
        return $"{small} {i} {numbers[0]} {numbers[1]} {tally}";
    }

    [Persistent]
    public static string AReceiverIsPassedByAddressAndAnArgumentByValue()
    {
        var tally = new Tally(1);
        int sum = tally.Add(tally.Add(2) + P(3));
        return $"{sum} {Show(tally, P(tally.Add(1)))} {ShowIn(tally, P(tally.Add(1)))} {Peek(tally, tally.Add(1))}";
    }

    static string Show(Tally tally, int _) => $"{tally}";

    static string ShowIn(in Tally tally, int _) => $"{tally}";

    [Persistent]
    static int Peek(in Tally tally, int _) => tally.Add(P(1)) + tally.Total;

    [Persistent]
    public static string ConversionsRunWhereTheyDid()
    {
        Point sum = Note(1) + (Point)P(2);
        long wide = P(true) ? int.MaxValue : P(1L);
        byte narrow = P(2) switch { 1 => 1, _ when P(true) => 200, _ => 3 };
        int? chosen = P(true) ? P(1) : null;
        (long, byte) pair = (P(1), 2);
        return $"{sum} {wide + P(1)} {narrow} {chosen} {pair} {new Tally(1) + Text("x")} {'a' + P(1)} {Color.Red + P((byte)1)}";
    }

    [Persistent]
    public static string CheckedContextsReachEveryPart()
    {
        int big = int.MaxValue;
        string seen = "";
        try { _ = checked(Note(big + 1) + P(1)); } catch (OverflowException) { seen += "a"; }
        try { checked { big += P(1); } } catch (OverflowException) { seen += "b"; }
        try { checked { Fork.Join(() => P(big + 1), () => 0); } } catch (OverflowException) { seen += "c"; }
        checked { seen += unchecked(big + P(1)); }
        return seen;
    }

    [Persistent]
    public static string InitializersActItemByItem()
    {
        int x = 1;
        var tally = new Tally(Note(1)) { Last = P(2), [P(1)] = P(3), Total = x++ };
        var point = new Point(x, P(2)) { Y = P(5) } with { X = P(x++) };
        int[] array = { x++, P(x), x };
        int total = array.Sum() + new List<int> { x++, P(x) }.Sum() + new[,] { { x, P(1) } }[0, 1];
        string named = $"{(x, y: P(x++)).x} {new { x, Y = P(x++) }}";
        Span<int> span = stackalloc int[] { x, P(x++) };
        return $"{tally} {point} {total} {named} {span[0]}";
    }

    [Persistent]
    public static string InterpolationFormatsEachHoleAtOnce()
    {
        var list = new List<int> { 1 };
        string raw = $$"""{{{list.Count,3}}} "{{P(2.5):0.0\%}}" {{P(1)}}""";
        return raw + $"{new Tally(1)}{P(2):D3}{{}}" + string.Create(CultureInfo.InvariantCulture, $"{1.5}{P(2.5)}");
    }

    [Persistent]
    public static string PatternVariablesOutliveBoundaries()
    {
        if (Maybe(4) is not { } four || !(P((1, 2)) is (var a, var b) && P(a) < b)) return "no";
        if (!int.TryParse(Text("12"), out var parsed) || P(parsed) < 0) return "no";
        var (c, (d, _)) = (P(four), (P(b), 0));
        Capsule.Commit();
        return $"{four} {a} {b} {parsed} {c} {d}";
    }

    [Persistent]
    public static string AnUnmatchedSwitchThrows() => P(3) switch { 1 => Text("one")! };

    [Persistent]
    public static string ThrowExpressions() => Text(null) ?? throw new ArgumentException(Text("gone"));

    [Persistent]
    public static string AQueryMayStartWithABoundary() => string.Concat(from c in Text("abc") where c > 'a' select c);
}
