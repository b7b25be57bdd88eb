namespace Ppm.Simulation.Tests;

/// <summary>Correct programs of the kinds that users write.</summary>
internal static partial class Ordinary
{
    [Persistent]
    public static long Fib(int n)
    {
        if (n < 2)
        {
            return n;
        }

        var (a, b) = Fork.Join(() => Fib(n - 1), () => Fib(n - 2));
        return a + b;
    }

    [Persistent]
    public static long Count(PCell<long> counter, int times)
    {
        for (int i = 0; i < times; i++)
        {
            long old = Load(counter);
            counter.Value = old + 1;
        }

        return counter.Value;
    }

    /// <summary>Each part takes a span of the whole array, and writes only its own elements.</summary>
    [Persistent]
    public static long SquaresThroughWideSpans(PArray<long> squares)
    {
        Fork.ForRange(0, squares.Length, 7, (from, to) =>
        {
            var all = squares.Write();
            for (int i = (int)from; i < to; i++)
            {
                all[i] = (long)i * i;
            }
        });
        return Sum(squares);
    }

    [Persistent]
    public static long Sum(PArray<long> values)
    {
        if (values.Length <= 8)
        {
            long sum = 0;
            foreach (long value in values.Read())
            {
                sum += value;
            }

            return sum;
        }

        long half = values.Length / 2;
        var (left, right) = Fork.Join(
            () => Sum(values.Slice(0, half)), () => Sum(values.Slice(half, values.Length - half)));
        return left + right;
    }

    [Persistent]
    public static long ScratchTree(int depth, int length)
    {
        var parts = PArray.Scratch<long>(length);
        Fork.For(0, 2, i => { parts[i] = depth == 0 ? i + 1 : ScratchTree(depth - 1, length); });
        return parts[0] + (3 * parts[1]);
    }

    [Persistent]
    public static PArray<long> Concatenated(int from, int to)
    {
        if (to - from == 1)
        {
            var leaf = PArray.Allocate<long>(1);
            leaf[0] += from;
            return leaf;
        }

        var (left, right) = Fork.Join(
            () => Concatenated(from, (from + to) / 2), () => Concatenated((from + to) / 2, to));
        var both = PArray.Allocate<long>(left.Length + right.Length);
        left.Read().CopyTo(both.Write());
        right.Read().CopyTo(both.Slice(left.Length, right.Length).Write());
        PArray.Free(left);
        PArray.Free(right);
        return both;
    }

    [Persistent]
    public static string Brackets(int depth)
    {
        if (depth == 0)
        {
            return "x";
        }

        var (left, right) = Fork.Join(() => Brackets(depth - 1), () => Brackets(depth / 2));
        return $"({left} {right})";
    }

    /// <summary>Throws in each leaf whose bit is set.</summary>
    [Persistent]
    public static int Throwing(int from, int to, int throwers)
    {
        if (to - from == 1)
        {
            return ((throwers >> from) & 1) == 0 ? from : throw new InvalidOperationException($"leaf {from}");
        }

        var (left, right) = Fork.Join(
            () => Throwing(from, (from + to) / 2, throwers), () => Throwing((from + to) / 2, to, throwers));
        return left + right;
    }

    [Persistent]
    public static string Catching(int leaves, int throwers, PCell<int> cleanups)
    {
        try
        {
            return $"sum {Throwing(0, leaves, throwers)}";
        }
        catch (InvalidOperationException exception)
        {
            return exception.Message;
        }
        finally
        {
            int old = cleanups.Value;
            Capsule.Commit();
            cleanups.Value = old + 1;
        }
    }

    [Persistent]
    public static long Descend(int depth) => depth == 0 ? 0 : depth + Descend(depth - 1);

    /// <summary>Nests forks more deeply than a deque holds.</summary>
    [Persistent]
    public static long Comb(int depth)
    {
        if (depth == 0)
        {
            return 0;
        }

        var (left, right) = Fork.Join(() => Comb(depth - 1), () => Descend(depth % 3));
        return left + right;
    }

    [Persistent]
    public static int Elect(PCell<int> owner, PArray<int> won)
    {
        Fork.For(0, won.Length, i =>
        {
            owner.Cam(0, (int)i + 1);
            Capsule.Commit();
            won[i] = owner.ReadRacy() == i + 1 ? 1 : 0;
        });
        return won.Sum();
    }

    /// <summary>Counts each visit, so that a capsule that took effect twice would show.</summary>
    [Persistent]
    public static PArray<long> VisitEach(PArray<long> visits)
    {
        Fork.For(0, visits.Length, i => Count(visits.Cell(i), 1));
        return visits;
    }

    [Persistent]
    public static void Fill(PArray<long> target, int grain) =>
        Fork.ForRange(0, target.Length, grain, (from, to) => target.Slice(from, to - from).Write().Fill(1));

    [Persistent]
    public static void Copy(PArray<long> source, PArray<long> target)
    {
        for (long i = 0; i < source.Length; i++)
        {
            target[i] = source[i];
        }
    }

    [Commit]
    private static long Load(PCell<long> cell) => cell.Value;
}
