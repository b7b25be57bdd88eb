using System.Text;
using static Support;

namespace My.App;

public static partial class Corners
{
    [Persistent]
    public static string SpansOfTheStackAndOfTheHeapMix()
    {
        var array = PArray.Allocate<int>(4);
        Span<int> local = stackalloc int[2];
        var outer = array.Read();
        for (int i = 0; i < 2; i++)
        {
            var inner = array.Read()[i..];
            var part = local[i..];
            if (i > 5) return Text("never")!;
            outer = inner;
            part[0] = outer.Length;
        }
        return $"{outer.Length} {local[1]}" + P(1);
    }

    [Persistent]
    public static string LocalFunctionsOfEveryKind()
    {
        int k = P(2);
        T Id<T>(T x) => x;
        IEnumerable<int> Items() { for (int i = 0; i < k; i++) yield return i; }
        async System.Threading.Tasks.Task<int> Later() { await System.Threading.Tasks.Task.CompletedTask; return k; }
        int Opt(int a = 3, params int[] r) => a + r.Length + k;
        void Set(out int x) => x = k++;
        ref int First() => ref Primes[0];
        int a = Items().Sum() + P(1) + Items().Sum();
        Set(out int z);
        Capsule.Commit();
        var anonymous = new { k, z };
        var lambda = (int x = 2) => x + k;
        int w = lambda() + anonymous.k;
        return $"{Id(P(a))} {Later().Result} {Opt(P(1), P(2))} {Opt()} {z} {First() + P(1)} {w} {Fork.Join(() => Id(k), () => Items().Count())}";
    }

    [Persistent]
    public static string AnonymousTypesWithinOneCapsule()
    {
        int n = P(3);
        var rows = Primes.Select(p => new { p, n }).ToList();
        var twice = (ref int x) => x *= 2;
        if (rows.Count > 2)
        {
            n += rows[1].p;
            twice(ref n);
            Capsule.Commit();
        }
        return $"{n}";
    }

    [Persistent]
    public static string StructFieldsAreAssignedOneByOne()
    {
        Two two;
        two.A = P(1);
        Capsule.Commit();
        two.B = P(2);
        (int, int) t;
        t.Item1 = P(3);
        t.Item2 = 4;
        Two other = new() { A = P(1), B = two.A++ };
        (two.A, two.B) = (two.B, P(two.A));
        return $"{two.A} {two.B} {t} {other.B}";
    }

    struct Two { public int A, B; }

    [Persistent]
    public static string RefLocalsOnOneSide()
    {
        int a = 1, b = 2;
        ref int r = ref P(true) ? ref a : ref b;
        r += 5;
        Capsule.Commit();
        r = ref b;
        r++;
        ref readonly int q = ref a;
        a++;
        int seen = q;
        return $"{a} {b} {P(seen)}";
    }

    [Persistent]
    public static unsafe string UnsafeCode()
    {
        Buffer b = default;
        b.Data[P(1)] = P(5);
        int x = P(2);
        { int* p = &x; *p += 1; }
        fixed (int* q = Primes) x += q[1];
        Capsule.Commit();
        delegate*<int, int> f = &Check;
        x += f(1);
        return $"{b.Data[1]} {x} {P(sizeof(Buffer))}";
    }
    unsafe struct Buffer { public fixed int Data[4]; }

    [Persistent]
    public static string LocalsWithoutInitializers()
    {
        
        int x;
        Set();
        Capsule.Commit();
        string s; int y;
        if (P(true)) { s = "a"; y = 1; } else { s = "b"; y = 2; }
        List<int> list;
        Span<int> span;
        Capsule.Commit();
        if (y > 0) list = [1]; else list = [];
        span = new int[1];
        StringBuilder sb;
        switch (y) { case 1: sb = new("p"); break; default: sb = new("q"); break; }
        int[] arr;
        while (true) { arr = [y]; if (y > 0) break; }
        object o;
        try { o = y; } catch { o = 0; }
        string? t; List<int>? z;
        if (y > 0 && Make(out z)) t = $"{z.Count}"; else t = null;
        return $"{x}{s}{list.Count}{span.Length}{sb}{arr[0]}{o}{t}";
        void Set() => x = 4;
    }
    static bool Make(out List<int> list) { list = []; return true; }

    [Persistent]
    public static string AListIsMadeAnewInEachIteration()
    {
        List<int>? list = null;
        int n = 0;
        for (int i = 0; i < 3; i++)
        {
            list = [i];
            n += list[0];
            list = null;
            Capsule.Commit();
        }
        StringBuilder sb;
        do { Capsule.Commit(); sb = new(); sb.Append(n++); } while (sb.Length < 2);
        foreach (var k in Primes) { var tmp = new List<int> { k }; if (tmp[0] > 3) continue; P(tmp[0]); }
        try { var inner = new List<int> { 1 }; n += inner.Count; Capsule.Commit(); } finally { var other = new List<int>(); n += other.Count; }
        return $"{n}";
    }

    [Persistent]
    public static string CapturedByAnEarlierLambda()
    {
        int x = 1;
        Capsule.Commit();
        Func<int> get = () => x;
        Action set = () => x = 9;
        x = 2;
        int a = get();
        set();
        Capsule.Commit();
        int y = 0;
        void Inc() => y++;
        int Peek() => y;
        int b = y + P(Apply(Inc)) + y + Peek() + P(Apply(Inc)) + Once(y);
        Action later = Inc; y = 10; later();
        return $"{a}{x}{P(b)}{y}";
    }
    static int Apply(Action a) { a(); return 0; }

    [Persistent]
    public static string Lambdas()
    {
        int total = 0;
        Array.ForEach(Primes, p => total += p);
        total += Primes.Sum(p => p + total) + P(total) + Primes.Where(p => p > total % 3).Count();
        total = Apply(x => x + total, P(total++));
        total = Apply(Check, P(1)) + Apply(total.CompareTo, P(total++));
        Capsule.Commit();
        var q = from p in Primes let t = p + total where t > 3 orderby t descending select t;
        int first = q.First();
        System.Linq.Expressions.Expression<Func<int>> e = () => total;
        first += e.Compile()();
        Fork.For(0, 2, i => { int own = (int)i; Action inc = () => own += total; inc(); Capsule.Commit(); inc = () => own++; inc(); Note(own); });
        return $"{P(first)}{total}";
    }
    static int Apply(Func<int, int> f, int x) => f(x);
}
