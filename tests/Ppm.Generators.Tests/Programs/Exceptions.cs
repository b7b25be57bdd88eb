using static Support;

public static partial class Exceptions
{
    [Persistent]
    static int Guarded(int depth, int code)
    {
        try { return depth == 0 ? Fail(code) : Guarded(depth - 1, code); }
        catch (ArgumentException) { return -1; }
        finally { Note($"finally{P(depth)}"); }
    }

    [Persistent]
    public static string AnExceptionUnwindsThroughFinallyBlocks()
    {
        try { return $"{Guarded(3, 2)}"; }
        catch (InvalidOperationException) { return "wrong clause"; }
        catch (CodeException e) { return $"{P(1)} {e.Code} {e.Message}"; }
    }

    [Persistent]
    public static string FiltersRunOnceAndBeforeFinallyBlocks()
    {
        try
        {
            try { Guarded(1, 2); }
            catch (CodeException) when (Note(false)) { return "inner"; }
            finally { Note("own finally"); }
        }
        catch (CodeException) when (Note(true)) { return "outer"; }
        return "none";
    }

    [Persistent]
    public static string AFilterDecidesOnWhatItSawBeforeTheCalleesFinally()
    {
        var flag = PArray.Allocate<int>(1);
        try { SetOnTheWayOut(flag); }
        catch (CodeException) when (flag[0] == 0) { return $"before {flag[0]}"; }
        catch (CodeException) { return "after"; }
        return "none";
    }

    [Persistent]
    static void SetOnTheWayOut(PArray<int> flag)
    {
        try { Fail(2); } finally { flag[0] = 1; }
    }

    [Persistent]
    public static string AFilterChangesLocalsOnce()
    {
        int asked = 0, stage = 0;
        try
        {
            try { Fail(2); } finally { stage = P(1); }
        }
        catch (Exception) when (++asked > 5) { }
        catch (Exception e) when (stage == 0 && e is CodeException { Code: var code }) { return $"{P(asked)} {code} {stage}"; }
        return "none";
    }

    [Persistent]
    public static string AFilterThatThrowsSaysNo()
    {
        try { Fail(2); }
        catch (Exception) when (Check(5) > 0) { return "filter"; }
        catch { return "next"; }
        return "none";
    }

    [Persistent]
    public static string JumpsPassFinallyBlocks()
    {
        string seen = "";
        for (int i = 0; i < 4; i++)
        {
            try
            {
                try
                {
                    if (P(i) == 0) continue;
                    if (i == 2) break;
                    seen += "body";
                }
                finally { seen += P(i); }
            }
            finally { seen += "!"; }
        }

        try { return seen + P(9); } finally { seen = Text("too late")!; }
    }

    [Persistent]
    public static string RethrowAndReplace()
    {
        Exception? first = null;
        try
        {
            try { Fail(1); }
            catch (Exception e) { first = e; Capsule.Commit(); throw; }
        }
        catch (Exception again) when (again == first)
        {
            try
            {
                try { Fail(2); } finally { throw new ArgumentException(Text("replaced"), again); }
            }
            catch (ArgumentException e) { return $"{Text(e.Message)} {e.InnerException!.Message}"; }
        }

        return "none";
    }

    [Persistent]
    public static string AFinallyBlockMayCatchItsOwnException()
    {
        try
        {
            try { Fail(1); }
            finally
            {
                try { Guarded(1, 2); } catch (CodeException) { Note("inside"); }
            }
        }
        catch (InvalidOperationException e) { return e.Message; }
        return "none";
    }

    [Persistent]
    public static string TheLeftBranchWins()
    {
        string seen = "";
        try { Fork.Join(() => Guarded(2, 1), () => Guarded(0, 2)); } catch (Exception e) { seen += e.Message; }
        try { Fork.For(1, 6, i => { if (i % 2 == 0) Fail((int)i); }); } catch (CodeException e) { seen += e.Code; }
        try { Fork.ForRange(0, 1, P(0), (_, _) => { }); } catch (ArgumentOutOfRangeException e) { seen += e.ParamName; }
        return seen;
    }

    [Persistent]
    public static string AGenericClause() => Attempt<int>() + Wrapper<CodeException>.Attempt(2);

    [Persistent]
    static string Attempt<T>() where T : unmanaged
    {
        try { return $"{Once(Check(5))}"; } catch { return $"{P(default(T))}"; }
    }

    static partial class Wrapper<TError> where TError : Exception
    {
        [Persistent]
        public static string Attempt(int code)
        {
            try { return $"{Fail(code)}"; } catch (TError e) { return $"{P(1)}{e.Message}"; }
        }
    }
}
