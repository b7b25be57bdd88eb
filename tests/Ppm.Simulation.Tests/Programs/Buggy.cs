// These are wrong on purpose, for the simulator to find. A comment marks each line that an error must name.
#pragma warning disable PPM001, PPM002, PPM003, PPM004, PPM005

namespace Ppm.Simulation.Tests;

/// <summary>Programs with a bug. Each has its correct twin in <see cref="Twins"/>.</summary>
internal static partial class Buggy
{
    [Persistent]
    public static void Increment(PArray<long> a)
    {
        long old = a[3]; // increment
        a[3] = old + 1; // increment
    }

    [Persistent]
    public static void IncrementThroughSpan(PArray<long> a)
    {
        a[0] = 7;
        var span = a.Write(); // span increment
        span[3]++;
    }

    [Persistent]
    public static void ReadSpanThenWrite(PArray<long> a)
    {
        long old = a.Read()[3]; // read span
        a[3] = old + 1; // read span
    }

    [Persistent]
    public static void SortInPlace(PArray<long> a)
    {
        a.Write().Sort(); // sort
    }

    [Persistent]
    public static bool Claim(PArray<long> a)
    {
        return a.Cell(3).Cas(3, -1); // cas
    }

    [Persistent]
    public static void LoseUpdate(PArray<long> a) => Fork.For(0, 2, _ =>
    {
        long old = a.Cell(3).ReadRacy(); // lost update
        Capsule.Commit();
        a.Cell(3).WriteRacy(old + 1); // lost update
    });

    [Persistent]
    public static void LosePlainUpdate(PArray<long> a) => Fork.For(0, 2, _ =>
    {
        long old = a[3]; // plain update
        Capsule.Commit();
        a[3] = old + 1; // plain update
    });

    [Persistent]
    public static void Scatter(PArray<long> a)
    {
        var index = PArray.Scratch<int>(3);
        (index[0], index[1], index[2]) = (3, 5, 3);
        Fork.For(0, 3, i =>
        {
            a[index[i]] = 100 + i; // scatter
        });
    }

    [Persistent]
    public static long ReadThroughSpanBeforeWrite(PArray<long> a) => Fork.Join(
        () => a.Read()[3], // span first
        () => Store(a)).Item1;

    [Persistent]
    public static long ReadThroughSpanAfterWrite(PArray<long> a) => Fork.Join(
        () => Store(a),
        () => a.Read()[3]).Item2; // span second

    [Persistent]
    public static long ReadScratchThatIsFreedBeforeTheJoin(PArray<long> a) =>
        Fork.Join(() => RaceOnScratch(), () => a[0]).Item1;

    [Persistent]
    public static void WriteTheOldValueThroughSpan(PArray<long> a) => Fork.Join(
        () => { a.Write()[3] = 3; }, // silent
        () => { Store(a); });

    [Persistent]
    public static void TwoCams(PArray<long> a)
    {
        a.Cell(3).Cam(3, -1); // two cams
        a.Cell(4).Cam(4, -1); // two cams
    }

    [Persistent]
    public static void RevertCam(PArray<long> a) => Fork.Join(
        () => a.Cell(3).Cam(3, -1), // revert
        () => a.Cell(3).Cam(-1, 3)); // revert

    [Persistent]
    public static void RacyWriteBesideCam(PArray<long> a) => Fork.Join(
        () => a.Cell(3).WriteRacy(-1), // write and cam
        () => a.Cell(3).Cam(-1, -2)); // write and cam

    [Persistent]
    public static void RacyReadPicksIndex(PArray<long> a) => Fork.Join(
        () => { a[a.Cell(3).ReadRacy() + 1] = -1; }, // picks
        () => a.Cell(3).WriteRacy(5)); // picks

    [Persistent]
    public static long PublishInOneCapsule(PArray<long> a) => Fork.Join(
        () =>
        {
            a[3] = 42; // publish
            a.Cell(0).WriteRacy(-1);
            return 0;
        },
        () => a.Cell(0).ReadRacy() == -1 ? a[3] : 42).Item2; // publish

    [Persistent]
    public static long UseFreedScratch(PArray<long> a)
    {
        var scratch = Leak();
        return scratch[3] + a[0]; // freed scratch
    }

    [Persistent]
    public static void FreeBesideRead(PArray<long> a)
    {
        var own = PArray.Allocate<long>(4);
        Fork.Join(
            () => { a[0] = own[3]; }, // free
            () => PArray.Free(own)); // free
    }

    [Persistent]
    public static void ShareBlock(PArray<long> a) => Fork.Join(
        () => { a[8] = 1; }, // share block
        () => { a[9] = 1; }); // share block

    [Persistent]
    public static void CopyWithinBlock(PArray<long> a)
    {
        long value = a[8]; // copy in block
        a[9] = value; // copy in block
    }

    [Persistent]
    public static void IncrementInCommitMethod(PArray<long> a) => Bump(a); // commit

    [Persistent]
    public static void AwaitRight(PArray<long> a) => Fork.Join(
        () =>
        {
            while (a.Cell(3).ReadRacy() != -1) // await
            {
            }
        },
        () => a.Cell(3).WriteRacy(-1));

    /// <summary>If the holder dies, the survivor steals the other branch and waits for ever.</summary>
    [Persistent]
    public static void IncrementUnderLock(PArray<long> a) => Fork.For(1, 3, i =>
    {
        while (!Algorithms.TestAndSet(a.Cell(0), i))
        {
        }

        Twins.Increment(a);
        a.Cell(0).Cam(i, 0);
    });

    [Commit]
    private static void Bump(PArray<long> a) => a.Write()[3]++;

    [Persistent]
    private static PArray<long> Leak() // freed scratch
    {
        var scratch = PArray.Scratch<long>(4);
        scratch[3] = 1;
        return Hide(scratch);
    }

    [Persistent]
    private static long RaceOnScratch()
    {
        var index = PArray.Scratch<int>(1);
        var scratch = PArray.Scratch<long>(4);
        (index[0], scratch[3]) = (3, 0);
        return Fork.Join(
            () => scratch.Read()[index[0]], // scratch race
            () => Store(scratch)).Item1;
    }

    private static long Store(PArray<long> a)
    {
        a[3] = -1; // span first, span second, silent, scratch race
        return 0;
    }

    // The analyzers refuse to return scratch that they can follow.
    private static PArray<long> Hide(PArray<long> scratch) => new[] { scratch }[0];
}
