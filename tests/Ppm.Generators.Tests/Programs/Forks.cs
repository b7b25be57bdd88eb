using static Support;

public static partial class Forks
{
    [Persistent]
    public static string BranchesHoldBoundariesAndForks()
    {
        int scale = 3;
        var (a, b) = Fork.Join(
            right: () =>
            {
                var (a, b) = Fork.Join(() => P(scale), () => (long)Once(scale));
                for (int i = 0; i < 3; i++) if (P(i) == 1) return a + b;
                return -1;
            },
            left: delegate { return P(scale + 1) > 3; });
        return $"{a} {b}";
    }

    [Persistent]
    public static string Loops()
    {
        var cells = PArray.Allocate<long>(12);
        Fork.For(P(0), 3, i => Fork.ForRange(grain: 2, from: i * 4, to: i * 4 + P(4), body: (lo, hi) =>
        {
            for (; lo < hi; lo++) cells[lo] = P(lo * i);
        }));
        Fork.For(5, 5, _ => Fail(1));
        Fork.ForRange(0, 2, 1, static (_, _) => { });
        return string.Join(',', cells.ToArray());
    }

    [Persistent]
    public static string BranchesUseOuterFunctionsAndConstants()
    {
        const int Base = 10, Double = Base * 2;
        int offset = P(1);
        int Shift(int x) => Scale(x) + offset;
        static int Scale(int x) => x * Double;
        return $"{Fork.Join(() => Shift(P(1)), () => Fork.Join(() => Shift(2), () => nameof(offset)))}";
    }

    [Persistent]
    public static string BranchesMayBeMethodGroups()
    {
        int n = P(4);
        void Local() => Note(n);
        Fork.Join(Local, Step);
        Fork.For(0, 2, Visit);
        return $"{Fork.Join(One, Two)}";
    }

    [Persistent] static void Step() => Note("step");

    [Persistent] static void Visit(long i) => P(i);

    [Commit] static int One() => 1;

    static string Two() => "two";

    [Persistent]
    public static string AnArgumentThatThrowsFailsOnlyItsBranch()
    {
        int zero = P(0);
        var done = PArray.Allocate<int>(1);
        try { Fork.Join(() => P(1 / zero), () => done[0] = 1); } catch (DivideByZeroException) { return $"{done[0]}"; }
        return "no";
    }

    [Persistent]
    public static string ABranchMayCallAStructThatDoesNotChange()
    {
        var order = new Descending();
        var tally = new Tally(4);
        return $"{Fork.Join(() => order.Compare(1, 2), () => tally[1])} {Larger(order, 1, 2)}";
    }

    [Persistent]
    static int Larger<TOrder>(TOrder order, int a, int b) where TOrder : unmanaged, IComparer<int> =>
        Fork.Join(() => order.Compare(a, b) > 0 ? a : b, () => 0).Item1;

    struct Descending : IComparer<int>
    {
        public int Compare(int a, int b) => b.CompareTo(a);
    }
}
