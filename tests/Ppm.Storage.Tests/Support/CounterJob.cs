namespace Ppm.Storage.Tests.Support;

/// <summary>
/// A program whose every step shows if it is lost or repeated: each round raises each counter a number of times. On
/// its way it allocates, frees, throws, passes strings and makes the file grow.
/// </summary>
internal sealed partial record CounterJob(int Rounds, int Counters, int Raises, long ScratchBytes)
{
    public static CounterJob ToKill { get; } = new(Rounds: 4, Counters: 600, Raises: 100, ScratchBytes: 400_000);

    public static CounterJob ToCut { get; } = new(Rounds: 3, Counters: 24, Raises: 3, ScratchBytes: 130_000);

    /// <param name="machine">The machine.</param>
    /// <param name="hook">Is visited once or more per counter and round.</param>
    /// <param name="returned">Is told each round whose result has been returned.</param>
    public void Run(Machine machine, string hook, Action<int>? returned = null)
    {
        var counters = CountersOf(machine);
        for (int round = 1; round <= Rounds; round++)
        {
            string result = machine.RunOnce($"round {round}", RoundCall(hook, counters, Raises, round * ScratchBytes));
            if (result != $"raised {Counters}")
            {
                throw new InvalidOperationException($"Round {round} returned '{result}'.");
            }

            returned?.Invoke(round);
        }
    }

    public void Verify(Machine machine) =>
        Assert.Equal(
            Enumerable.Range(0, Counters).Select(index => (long)index + (Rounds * Raises)),
            CountersOf(machine).ToArray());

    [Persistent]
    private static string Round(string hook, PArray<long> counters, int raises, long scratchBytes)
    {
        long half = counters.Length / 2;
        var (left, right) = Fork.Join(() => Part(hook, counters.Slice(0, half), raises), () =>
            Part(hook, counters.Slice(half, counters.Length - half), raises));
        return $"raised {Jobs.ThroughScratch(left + right, scratchBytes)}";
    }

    [Persistent]
    private static long Part(string hook, PArray<long> counters, int raises)
    {
        Fork.For(0, counters.Length, index => RaiseOne(hook, counters.Cell(index), raises, index));
        return counters.Length;
    }

    [Persistent]
    private static void RaiseOne(string hook, PCell<long> counter, int raises, long index)
    {
        Jobs.Visit(hook, index);
        var note = PArray.Allocate<int>(1 + (index % 50));
        note[0] = raises;
        try
        {
            MaybeThrow(index);
            Jobs.Raise(counter, note[0]);
        }
        catch (TimeoutException)
        {
            Jobs.Raise(counter, note[0]);
        }

        PArray.Free(note);
    }

    [Persistent]
    private static void MaybeThrow(long index)
    {
        if (index % 16 == 5)
        {
            throw new TimeoutException($"counter {index}");
        }
    }

    private PArray<long> CountersOf(Machine machine) => machine.GetOrCreateArray<long>("counters", Counters, counters =>
    {
        for (int index = 0; index < Counters; index++)
        {
            counters[index] += index;
        }
    });
}
