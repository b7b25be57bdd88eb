using static Support;

public static partial class Statements
{
    [Persistent]
    public static string EveryLoop()
    {
        string seen = "";
        for (int i = P(0), j = 9; P(i) < 5; i = P(i + 1), j--)
        {
            if (i == 1) continue;
            if (i == 4) break;
            seen += $"{i}{j}";
        }

        int k = 0;
        while (Maybe(++k) is { } value) seen += P(value);
        do { if (k++ == 3) continue; seen += Once(k); } while (P(k) < 6);
        return seen;
    }

    [Persistent]
    public static string ForEachOverEveryKind()
    {
        var array = PArray.Allocate<int>(3);
        array[1] = 5;
        long sum = 0;
        foreach (long item in array) sum = sum * 3 + P(item);
        foreach (char c in Text("hi")!) sum += P(c);
        foreach (int prime in Primes) sum += P(prime);
        foreach (var (a, b) in new Countdown(4))
        {
            if (P(a) == 1) break;
            sum += b;
        }

        foreach (int item in new List<int> { P(1), P(2) }) sum += item;
        return $"{sum}";
    }

    [Persistent]
    public static string GotoInAndOutOfCopiedText()
    {
        int n = 0;
        goto middle;
    top:
        n += P(10);
    middle:
        for (int i = 0; i < 3; i++)
        {
            if (i == 1) goto next;
            if (n > 25) goto end;
        next:
            n++;
        }

        goto top;
    end:
        return $"{P(n)}";
    }

    [Persistent]
    public static string Switches()
    {
        string seen = "";
        for (int i = 0; i < 5; i++)
        {
            switch (i)
            {
                case 0: int shared = P(1); seen += shared; goto case 2;
                default: seen += "d"; continue;
                case 2: case 3: shared = 7; Capsule.Commit(); seen += shared; break;
            }

            switch (Maybe(i), i)
            {
                case (int x, _) when P(x) > 1: seen += P(x); break;
                case (null, var x) when x > 0: seen += Once(x); goto default;
                default: seen += Text("."); break;
            }
        }

        return seen;
    }

    [Persistent]
    public static string SiblingScopesReuseNames()
    {
        string seen = "";
        { int x = P(1); Capsule.Commit(); seen += x; }
        { string x = Text("b")!; Capsule.Commit(); seen += x; }
        { int Primes = P(3); Capsule.Commit(); seen += Primes; }
        return seen + Primes[P(0)];
    }

    [Persistent]
    public static string EachIterationHasItsOwnLocals()
    {
        var getters = new List<Func<int>>();
        for (int i = 0; i < 3; i++)
        {
            int copy = i;
            getters.Add(() => copy);
            if (i > 5) return Text("never")!;
        }

        return string.Concat(getters.Select(get => get()));
    }

    [Persistent]
    public static string FunctionsCaptureOnBothSides()
    {
        int total = 1;
        List<int> items;
        Add(2);
        Action twice = () => total *= 2;
        twice();
        Capsule.Commit();
        Fill();
        Add(items.Count);
        twice = () => total *= 3;
        twice();
        return $"{P(1) + Get()}";

        void Add(int n) { if (n > 0) { total++; Add(n - 1); } }
        void Fill() => items = [1, 2, 3];
        int Get() => total;
    }

    [Persistent]
    public static string WhatCannotPersistStaysOnOneSide()
    {
        var array = PArray.Allocate<int>(4);
        var span = array.Write();
        Span<int> local = stackalloc int[2];
        ref int first = ref span[0];
        for (int i = 0; i < 2; i++)
        {
            first = local[i] = i + 1;
            if (i == 7) return Text("never")!;
        }

        Capsule.Commit();
        span = array.Write();
        span[1] = 9;
        int[] made;
        try { made = new int[P(2)]; } finally { Note("finally"); }
        object boxed = made.Length;
        if (boxed is int length and > 0) return $"{P(length)} {array[0]} {array[1]}";
        return "";
    }

    [Persistent]
    public static string Usings()
    {
        using Lease a = new(P(1)), b = new(P(2));
        using (new Lease(3))
        using (Lease? none = null)
        {
            Early();
            Capsule.Commit();
        }

        using var reader = new StringReader(Text("line")!);
        string? line = reader.ReadLine();
        return line!;

        static void Early() => Note("early");
    }

    [Persistent]
    public static string Directives()
    {
        int n = P(1)
#if NEVER
            + Missing()
#else
            + P(2);
        if (n > 0)
        {
#endif
            #region kept
            n++; // a comment
        }

        #endregion
        System.Diagnostics.Debug.Assert((n = 0) == 0);
        return $"{P(n)}";
    }

    [Persistent]
    public static string ALockMayHoldNoBoundary()
    {
        int n = P(1);
        lock (Trace) { if (n > 0) n++; }
        return $"{P(n)}";
    }
}
