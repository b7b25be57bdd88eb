using System.Runtime.CompilerServices;
using Ppm.Scheduling;

namespace Ppm.Simulation;

/// <summary>
/// Identifies the state of a run in 64 bits: what was written to the memory since the run began, and for each processor
/// what its attempt has been told. Capsules are deterministic, so that decides all that can follow.
/// </summary>
internal struct StateHash(ulong start)
{
    private readonly ulong start = start;
    private ulong memory = start;
    private Attempts attempts;

    /// <summary>Call it before and after each write.</summary>
    public void Toggle(Arena arena, in Access write)
    {
        for (long address = write.Address & ~7L; address < write.End; address += 8)
        {
            memory ^= Dice.Mix((ulong)address, arena.Word(address));
        }
    }

    /// <summary>Call it after each move of a processor.</summary>
    /// <param name="processor">The processor.</param>
    /// <param name="mayRace">Whether what an attempt has read through its spans may depend on the schedule.</param>
    public void Follow(SimulatedProcessor processor, bool mayRace)
    {
        ref ulong attempt = ref attempts[processor.Index];
        var trace = processor.Trace;
        if (!processor.IsInAttempt)
        {
            attempt = 0;
        }
        else if (processor.Cursor == 0)
        {
            attempt = Dice.Mix(1, processor.Attempt.Victim);
            attempt = mayRace && trace.Arrays.Count > 0 ? Dice.Mix(attempt, trace.Data(0, trace.DataBytes)) : attempt;
        }
        else
        {
            ref var access = ref trace[processor.Cursor - 1];
            attempt = access.IsAnswered ? Dice.Mix(attempt, trace.OldOf(access)) : attempt + 1;
        }
    }

    public readonly ulong Of(SimulatedRun run)
    {
        ulong hash = memory;
        foreach (var processor in run.Processors)
        {
            long state = (processor.IsDead ? 1 : 0) + (processor.Restarts > 0 ? 2 : 0) + (processor.IsAdopted ? 4 : 0)
                + ((processor.Thread?.Level ?? -1) * 8);
            hash = Dice.Mix(hash ^ attempts[processor.Index], state);
        }

        return hash;
    }

    /// <summary>
    /// All that the host can see of a run that has stopped. Of a finished one, that is only the user's data.
    /// </summary>
    public readonly ulong AtStop(SimulatedRun run)
    {
        if (!run.IsFinished)
        {
            return Dice.Mix(Of(run), -1);
        }

        ulong arrays = 0;
        foreach (var array in run.Memory.Allocations.Save())
        {
            ulong hash = Dice.Mix((ulong)array.Handle.Stamp, array.Address);
            for (long done = 0; done < array.Bytes; done += 1 << 30)
            {
                hash = Dice.Mix(
                    hash, run.Memory.Arena.Bytes(array.Address + done, (int)Math.Min(array.Bytes - done, 1 << 30)));
            }

            arrays += hash;
        }

        return Dice.Mix(Dice.Mix(start, (long)arrays), RunRecord.ResultOf(run.Memory, run.Call));
    }

    [InlineArray(ExploreOptions.MostProcessors)]
    private struct Attempts
    {
        private ulong first;
    }
}
