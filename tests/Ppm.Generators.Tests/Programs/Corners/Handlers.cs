using static Support;
using Cells = Ppm.PArray<int>;

namespace My.App;

public static partial class Corners
{
    [Persistent]
    public static string CommitCallsInsideTry()
    {
        string seen = "";
        for (int i = 0; i < 3; i++)
        {
            int asked = 0;
            try
            {
                try { seen += Risky(i * 5 + 4, out var extra) + Risky(i * 5, out _) + extra; }
                catch (CodeException e) when (++asked > 0 && e.Code is var code) { seen += $"code{code}"; }
                finally { seen += "f"; }
            }
            catch (InvalidOperationException e) { seen += e.Message; }
            seen += asked;
        }
        return seen;
    }

    [Commit] static int Risky(int n, out int extra) => extra = Check(n);

    [Persistent]
    public static string GotoOutOfTryAndCatch()
    {
        int n = 0;
    again:
        try
        {
            if (P(n++) < 2) Fail(2);
            if (n < 4) goto again;
            goto done;
        }
        catch (CodeException) { Capsule.Commit(); goto again; }
        finally { n += P(0); }
    done:
        a: b: for (;;) { if (P(n++) > 6) break; else goto a; }
        do Capsule.Commit(); while (false);
        while (true) { try { return $"{P(n)}"; } finally { Capsule.Commit(); } }
    }

    [Persistent]
    public static string FiltersSeeThisAndInParameters() => $"{new Limit(10).Try(2)} {Guard(new Tally(10))}";

    readonly partial struct Limit(int code)
    {
        int Code => code;
        int Same(int n) => n;
        [Persistent] public int Try(int n) { try { return Fail(n); } catch (CodeException e) when (e.Code == Code && code > 0 && this.Code == Same(code)) { return -1; } }
    }

    [Persistent] static int Guard(in Tally t) { try { return Fail(2); } catch (CodeException e) when (e.Code == t.Total) { return -1; } }

    [Persistent]
    public static string ExceptionsAsValues()
    {
        Exception? last = null;
        var made = new CodeException(3);
        for (int i = 0; i < 2; i++)
        {
            try { Fail(i + 1); } catch (Exception e) { last = e; }
        }
        Capsule.Commit();
        try { throw P(true) ? made : last!; } catch (CodeException e) when (e == made) { return Fork.Join(() => e.Message, () => last!.Message).ToString(); }
    }

    [Persistent]
    public static string RuntimeExceptions()
    {
        string seen = ""; string? none = null; var a = PArray.Allocate<int>(1); int? n = null;
        try { seen += none!.Insert(P(0), "x"); } catch (NullReferenceException) { seen += "n"; }
        try { a[5] = P(1); } catch (Exception e) { seen += e.GetType().Name; }
        try { a[5] += P(1); } catch (Exception e) { seen += e.GetType().Name; }
        try { seen += n!.Value + P(1); } catch (InvalidOperationException) { seen += "v"; }
        try { foreach (char c in none!) P(c); } catch (NullReferenceException) { seen += "f"; }
        try { foreach (int c in default(Cells)) P(c); } catch (Exception e) { seen += e.GetType().Name; }
        try { Primes[9] += P(1); } catch (IndexOutOfRangeException) { seen += "i"; }
        try { throw null!; } catch (NullReferenceException) { seen += P(1); }
        try { checked { foreach (byte b in new[] { 300 }) P(b); } } catch (OverflowException) { seen += "o"; }
        try { checked { byte b = 255; b += P((byte)1); } } catch (OverflowException) { seen += "p"; }
        try { Primes[9] = P(2); } catch (IndexOutOfRangeException) { seen += "u"; }
        return seen;
    }

    [Persistent]
    public static string AMutableResource()
    {
        using (var r = new Res()) { r.Use(); Capsule.Commit(); r.Use(); }
        var outer = new Res();
        using (outer) { outer.Use(); Capsule.Commit(); }
        using (Res? n = new Res()) Capsule.Commit();
        using (P(new Res())) { Note("in"); }
        using Res last = P(new Res());
        return Use(new Res()) + outer.N;
    }
    [Persistent] static string Use<T>(T r) where T : unmanaged, IDisposable { using (r) { return Text("g")!; } }
    struct Res : IDisposable { public int N; public void Use() => N++; void IDisposable.Dispose() => Note($"res{N++}"); }

    [Persistent]
    public static string FinallyOrder()
    {
        int n = 0;
        try { try { try { return $"{P(n)}"; } finally { n += P(1); Note(n); } } finally { try { Fail(2); } catch (CodeException) when (n == 1) { Note("c"); } finally { Note(P(n)); } } }
        catch { return "x"; }
    }

    [Persistent]
    public static string AThrowInACatchPassesItsFinally()
    {
        string seen = "";
        try
        {
            try { Fail(2); }
            catch (CodeException e) { try { Fail(1); } catch (InvalidOperationException) { seen += e.Code; } Capsule.Commit(); throw; }
            catch (InvalidOperationException) { seen += "wrong"; }
            finally { seen += P(1); }
        }
        catch (Exception e) { seen += e.Message; e = new ArgumentException("b"); Capsule.Commit(); seen += e.Message; }
        try { try { Fail(2); } catch (Exception e) { e = null!; P(1); throw; } } catch (CodeException) { seen += "kept"; }
        try { try { Check(10); } finally { Capsule.Commit(); } } catch (CodeException) { seen += "local"; }
        try { using (new Bad()) Capsule.Commit(); } catch (CodeException) { seen += "dispose"; }
        try { using (new Bad()) Fail(1); } catch (Exception e) { seen += e.Message; }
        return seen;
    }
    struct Bad : IDisposable { public void Dispose() => Check(20); }

    [Persistent]
    public static string ForksInHandlers()
    {
        int n = 0;
        try { Fork.For(0, 4, i => { try { Fail((int)i + 1); } finally { P(i); } }); }
        catch (Exception e) when (e.Message.Length > 0) { n = Fork.Join(() => e.Message.Length, () => { try { return Fail(2); } catch { return P(3); } }).Item2; }
        finally { Fork.Join(() => P(n), () => { using var l = new Lease(n); Capsule.Commit(); }); }
        return $"{n}";
    }
}
