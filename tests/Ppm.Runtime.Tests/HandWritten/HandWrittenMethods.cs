using Ppm.CompilerServices;

namespace Ppm.Runtime.Tests.HandWritten;

// if (n < 2) return n; var (a, b) = Fork.Join(() => Fib(n - 1), () => Fib(n - 2)); return a + b;
internal sealed class Fib() : PersistentMethod("Fib(int)", "Fib.cs", "1 entry n\n2 join\n2 left n\n2 right n", [], [typeof(int), typeof(long)])
{
    public static readonly Fib Instance = new();

    public static PersistentCall<long> Call(int n) => new CallBuilder(Instance).With(n).Returning<long>();

    protected internal override Next Run(CapsuleContext c)
    {
        int n;
        switch (c.State)
        {
            case 0:
                n = c.Load().Get<int>();
                if (n < 2)
                {
                    c.Result(8).Put<long>(n);
                    return c.Return();
                }

                c.SaveJoin(1, resultBytes: 16, bytes: 0);
                c.Right(Instance, 0, 8, leftResultBytes: 8).Put(n - 2);
                c.Left(Instance, 0, 8).Put(n - 1);
                return c.Fork();
            case 1:
                var results = c.Results(Closure.JoinBytes);
                long sum = results.Get<long>() + results.Get<long>();
                c.Result(8).Put(sum);
                return c.Return();
            case 2:
                n = c.Load().Get<int>();
                c.TailCall(Instance, 8).Put(n - 1);
                return c.Enter();
            default:
                n = c.Load().Get<int>();
                c.TailCall(Instance, 8).Put(n - 2);
                return c.Enter();
        }
    }
}

// for (long i = 0; i < times; i++) { long old = counter.Value; Capsule.Commit(); counter.Value = old + 1; Capsule.Commit(); }
internal sealed class Count() : PersistentMethod("Count(PCell<long>, long)", "Count.cs", "1 entry\n2 commit\n3 commit", [], [typeof(PCell<long>), typeof(long)])
{
    public static readonly Count Instance = new();

    public static PersistentCall Call(PCell<long> counter, long times) => new CallBuilder(Instance).With(counter).With(times).ReturningVoid();

    protected internal override Next Run(CapsuleContext c)
    {
        var r = c.Load();
        var counter = r.Get<PCell<long>>();
        long left = r.Get<long>(), old;
        if (c.State == 1)
        {
            old = r.Get<long>();
            goto write;
        }

    read:
        if (left == 0)
        {
            return c.Return();
        }

        old = counter.Value;
        var w = c.Save(1, 32);
        w.Put(counter);
        w.Put(left);
        w.Put(old);
        if (!c.TryCommit())
        {
            return c.Commit();
        }

    write:
        counter.Value = old + 1;
        left--;
        w = c.Save(2, 24);
        w.Put(counter);
        w.Put(left);
        if (!c.TryCommit())
        {
            return c.Commit();
        }

        goto read;
    }
}

// Fork.For(0, a.Length, i => { a[i] = i * i; });
internal sealed class Squares() : PersistentMethod("Squares(PArray<long>)", "Squares.cs", "1 entry a\n2 for\n2 body a", [], [typeof(PArray<long>)])
{
    public static readonly Squares Instance = new();

    public static PersistentCall Call(PArray<long> a) => new CallBuilder(Instance).With(a).ReturningVoid();

    protected internal override Next Run(CapsuleContext c)
    {
        switch (c.State)
        {
            case 0:
                var a = c.Load().Get<PArray<long>>();
                c.Save(1, 8);
                c.Loop(Instance, 2, 0, a.Length, 1, 16).Put(a);
                return c.Enter();
            case 1:
                return c.Return();
            default:
                if (!c.TryTakeRange(out long i, out _))
                {
                    return c.Split();
                }

                c.Load(Closure.RangeBytes).Get<PArray<long>>().Set(i, i * i);
                return c.Return();
        }
    }
}
