// The analyzers cannot prove all of these right, which is what the run-time checkers are for.
#pragma warning disable PPM001, PPM003, PPM004

namespace Ppm.Simulation.Tests;

/// <summary>Correct programs that come close to those of <see cref="Buggy"/>.</summary>
internal static partial class Twins
{
    [Persistent]
    public static void Increment(PArray<long> a)
    {
        long old = a[3];
        Capsule.Commit();
        a[3] = old + 1;
    }

    [Persistent]
    public static void IncrementThroughSpan(PArray<long> a)
    {
        long old = a.Read()[3];
        Capsule.Commit();
        a.Write()[3] = old + 1;
    }

    [Persistent]
    public static void AccumulateAfterClearing(PArray<long> a)
    {
        var span = a.Write();
        span[..4].Clear();
        for (int i = 4; i < span.Length; i++)
        {
            span[i % 4] += span[i];
        }

        a[0] += 1;
    }

    [Persistent]
    public static bool Claim(PArray<long> a)
    {
        _ = a.Cell(3).Cas(3, -1);
        Capsule.Commit();
        return a.Cell(3).ReadRacy() == -1;
    }

    /// <summary>Each branch adds its own bit, so it can tell from the cell whether its CAM has succeeded.</summary>
    [Persistent]
    public static void Update(PArray<long> a) => Fork.For(4, 6, i =>
    {
        while (a.Cell(3).ReadRacy() is var old && (old & (1L << (int)i)) == 0)
        {
            Capsule.Commit();
            a.Cell(3).Cam(old, old | (1L << (int)i));
            Capsule.Commit();
        }
    });

    [Persistent]
    public static void Scatter(PArray<long> a)
    {
        var index = PArray.Scratch<int>(3);
        (index[0], index[1], index[2]) = (3, 5, 4);
        Fork.For(0, 3, i => { a[index[i]] = 100 + i; });
    }

    /// <summary>Each half reads and writes through spans of the whole array.</summary>
    [Persistent]
    public static void RedBlack(PArray<long> a)
    {
        for (int colour = 1; colour <= 2; colour++)
        {
            int first = colour;
            Fork.For(0, 2, half =>
            {
                var cells = a.Write();
                for (int i = first + (6 * (int)half); i < first + (6 * (int)half) + 6; i += 2)
                {
                    cells[i] = a.Read()[i - 1] + cells[i + 1];
                }
            });
        }
    }

    [Persistent]
    public static long Publish(PArray<long> a) => Fork.Join(
        () =>
        {
            a[3] = 42;
            Capsule.Commit();
            a.Cell(0).WriteRacy(-1);
            return 0;
        },
        () => a.Cell(0).ReadRacy() == -1 ? a[3] + a.Read()[3] : 84).Item2;

    [Persistent]
    public static void RaiseFlag(PArray<long> a) => Fork.For(1, 4, _ =>
    {
        long seen = a.Cell(0).ReadRacy();
        Capsule.Commit();
        if (seen == 0)
        {
            a.Cell(0).WriteRacy(1);
        }
    });

    /// <summary>After its own CAM the cell is settled, so the racy read may decide a write.</summary>
    [Persistent]
    public static void WinnerWrites(PArray<long> a) => Fork.For(1, 3, i =>
    {
        a.Cell(0).Cam(0, i);
        Capsule.Commit();
        if (a.Cell(0).ReadRacy() == i)
        {
            a[3] = -1;
        }
    });

    /// <summary>The branch that loses the claim knows that the other has written, and adds both parts.</summary>
    [Persistent]
    public static void LastOneSums(PArray<long> a) => Fork.For(1, 3, i =>
    {
        a[i] = 10 * i;
        if (!Algorithms.TestAndSet(a.Cell(0), i))
        {
            a[3] = a[1] + a.Read()[2];
        }
    });

    [Persistent]
    public static long Multiread(PArray<long> a) => Fork.Join(
        () =>
        {
            a.Cell(1).WriteRacy(0);
            return 0;
        },
        () => a.Cell(0).ReadRacy() * a.Cell(1).ReadRacy()).Item2;
}
