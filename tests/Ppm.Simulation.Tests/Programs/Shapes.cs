namespace Ppm.Simulation.Tests;

/// <summary>The smallest programs that bring each part of the scheduler into play.</summary>
internal static partial class Shapes
{
    public static readonly Dictionary<string, Func<Machine, object>> Scenarios = new()
    {
        ["1 fork"] = machine => machine.Run(OneCall(1)),
        ["2 forks in a row"] = machine => machine.Run(InARowCall(2)),
        ["2 forks, left"] = machine => machine.Run(LeftCall()),
        ["2 forks, right"] = machine => machine.Run(RightCall()),
        ["3 forks in a row"] = machine => machine.Run(InARowCall(3)),
        ["3 forks, balanced"] = machine => machine.Run(BalancedCall()),
        ["3 forks, left"] = machine => machine.Run(DeepCall()),
        ["allocate and free"] = machine => machine.Run(AllocateAndFreeCall()),
        ["large scratch"] = machine => machine.Run(LargeScratchCall()),
        ["caught exceptions"] = machine => machine.Run(CatchBothCall()),
        ["suspend and resume"] = SuspendAndResume,
    };

    [Persistent]
    public static int One(int first)
    {
        var (left, right) = Fork.Join(() => first, () => first + 1);
        return (10 * left) + right;
    }

    [Persistent]
    public static int InARow(int forks)
    {
        int digits = 0;
        for (int fork = 0; fork < forks; fork++)
        {
            int first = (2 * fork) + 1;
            var (left, right) = Fork.Join(() => first, () => first + 1);
            digits = (100 * digits) + (10 * left) + right;
        }

        return digits;
    }

    [Persistent]
    public static (int, int) Left() => Fork.Join(() => One(1), () => 3);

    [Persistent]
    public static (int, int) Right() => Fork.Join(() => 1, () => One(2));

    [Persistent]
    public static (int, int) Balanced() => Fork.Join(() => One(1), () => One(3));

    [Persistent]
    public static ((int, int), int) Deep() => Fork.Join(() => Left(), () => 4);

    [Persistent]
    public static int AllocateAndFree()
    {
        var (left, right) = Fork.Join(() => Box(1), () => Box(2));
        PArray.Free(left);
        PArray.Free(right);
        return (10 * left[0]) + right[0];
    }

    [Persistent]
    public static (int, int) LargeScratch() => Fork.Join(() => 1, () => ThroughScratch(2));

    [Persistent]
    public static string CatchBoth()
    {
        try
        {
            return $"{Fork.Join(() => Refuse("left"), () => Refuse("right"))}";
        }
        catch (InvalidOperationException exception)
        {
            return exception.Message;
        }
    }

    [Persistent]
    public static (int, (int, int)) NeedReady(PCell<bool> isReady) => Fork.Join(
        () => 1,
        () => Fork.Join(() => isReady.Value ? 2 : Refuse("not ready"), () => 3));

    [Persistent]
    public static ((int, (int, int)), (int, (int, int))) AllNeedReady(PCell<bool> isReady) =>
        Fork.Join(() => NeedReady(isReady), () => NeedReady(isReady));

    [Persistent]
    public static (long, long) TwoCommitLoops() => Fork.Join(() => CommitLoop(40), () => CommitLoop(30));

    // Runs of equal commits, broken by another commit, a new size, scratch, and scratch that starts a new chunk.
    [Persistent]
    private static long CommitLoop(int rounds)
    {
        var (sum, text) = (0L, "");
        for (int round = 1; round <= rounds; round++)
        {
            if (round % 7 == 0)
            {
                Capsule.Commit();
            }

            text += round % 11 == 0 ? "four" : "";
            sum += round % 5 == 0 ? PArray.Scratch<int>(round == 20 ? 2100 : 3).Length : round;
            Capsule.Commit();
        }

        return sum + text.Length;
    }

    [Persistent]
    private static int ThroughScratch(int value)
    {
        var scratch = PArray.Scratch<int>(2100);
        scratch[2099] = value;
        Capsule.Commit();
        return scratch[2099];
    }

    private static PArray<int> Box(int value)
    {
        var box = PArray.Allocate<int>(1);
        box[0] += value;
        return box;
    }

    private static int Refuse(string why) => throw new InvalidOperationException(why);

    private static string SuspendAndResume(Machine machine)
    {
        var isReady = machine.CreateCell(false);
        try
        {
            return $"{machine.Run(NeedReadyCall(isReady))}";
        }
        catch (InvalidOperationException exception)
        {
            isReady.Value = true;
            return $"{exception.Message}, then {machine.Run(NeedReadyCall(isReady))}";
        }
    }
}
