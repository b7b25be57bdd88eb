// What the test programs share. Their effects on locals show the order of evaluation under any faults; the trace shows
// the order of all other effects, where no capsule runs twice.
public static partial class Support
{
    public static readonly System.Text.StringBuilder Trace = new();
    public static readonly int[] Primes = [2, 3, 5, 7];

    public static T Note<T>(T value)
    {
        Trace.Append(value).Append(' ');
        return value;
    }

    [Persistent]
    public static T P<T>(T value) where T : unmanaged => Note(value);

    [Persistent]
    public static string? Text(string? text) => Note(text);

    [Persistent]
    public static int? Maybe(int value) => value % 3 == 0 ? null : value;

    [Persistent]
    public static int Fail(int code) => Check(code * 5);

    [Persistent]
    public static int Weigh(int first, long second = 4, Color color = Color.Blue) =>
        first * 3 - (int)second + (int)color;

    [Persistent]
    public static int Bump(ref int counter, int by)
    {
        counter += by;
        Capsule.Commit();
        Check(counter);
        return counter++;
    }

    [Persistent]
    public static bool Split(int value, out int half, out string word)
    {
        (half, word) = (P(value / 2), value % 2 == 0 ? "even" : "odd");
        return value > 3;
    }

    [Commit]
    public static int Once(int value) => Note(value) + 1;

    [Commit]
    public static int Gamble(int value) => Check(value);

    [Persistent]
    public static int Ping(int left, int sum) => left == 0 ? sum : Pong(left - 1, sum * 3);

    [Persistent]
    public static int Thrice(this int value, int more) => value * 3 + P(more);

    [Persistent]
    public static PArray<int> Filled(int first)
    {
        var items = PArray.Allocate<int>(2);
        Fork.For(0, 2, i => items[i] = first + (int)i);
        return items;
    }

    [Persistent]
    static int Pong(int left, int sum) => Ping(left, sum + 1);

    public static int Check(int value) => (value % 10) switch
    {
        0 => throw new CodeException(value),
        5 => throw new InvalidOperationException($"bad {value}"),
        _ => value,
    };

    public static int Mix(ref int state, int value) => state = state * 31 + value;

    public static int Combine(int a, int b = 2, params int[] rest) => rest.Aggregate(a * 7 - b, (sum, x) => sum * 3 + x);

    public static string Cut(string? text) => text is null ? "" : text[..Math.Min(text.Length, 24)];
}

public enum Color : byte { Red, Green, Blue }

public sealed class CodeException(int code) : Exception($"code {code}")
{
    public int Code { get; } = code;
}

public struct Tally(int start)
{
    public int Total = start;

    public int Last { readonly get; set { Total ^= value; field = value; } }

    public int this[int shift] { readonly get => Total >> (shift & 3); set => Total = value + shift; }

    public int Add(int value) => Total = Total * 3 + value;

    public override readonly string ToString() => Support.Note($"<{Total},{Last}>");
}

public readonly partial record struct Point(int X, int Y)
{
    public static implicit operator Point(int both) => new(Support.Note(both), both);

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y - b.Y);

    [Persistent]
    public int Dot(int scale) => X * Support.P(scale) + Y;
}

public readonly struct Lease(int id) : IDisposable
{
    public void Dispose() => Support.Note($"dispose{id}");
}

public readonly struct Countdown(int from)
{
    public Enumerator GetEnumerator() => new(from);

    public struct Enumerator(int left) : IDisposable
    {
        public readonly (int, long) Current => (left, left * 2L);

        public bool MoveNext() => left-- > 0;

        public readonly void Dispose() => Support.Note($"stop{left}");
    }
}
