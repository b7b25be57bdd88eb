using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Simulation;

/// <summary>Where the search considers a switch: before each access whose order among processors can matter.</summary>
internal static class SwitchPoints
{
    /// <param name="run">The run.</param>
    /// <param name="processor">The processor that is about to move.</param>
    /// <param name="mayRace">Whether no checker has shown the plain accesses to be free of races.</param>
    public static bool IsAt(SimulatedRun run, SimulatedProcessor processor, bool mayRace)
    {
        if (!processor.IsInAttempt)
        {
            return processor.Site is not null;
        }

        ref var access = ref processor.Next;
        if (access.IsUsers)
        {
            return mayRace || access.IsRacy;
        }

        if (access.Op is Op.Oracle or Op.Await || access.Address is Roots.HeapLock or Roots.HeapLogCount)
        {
            return true;
        }

        // A user's capsule has its closures to itself, and the holder of the lock has the heap.
        return processor.Site is null
            && run.Memory.Arena.Word(Roots.HeapLock) != processor.Index + 1
            && !IsPrivate(processor.Core.Record, access);
    }

    // Others read these words only when their owner is dead, or nobody writes them while the owner can read them.
    private static bool IsPrivate(ProcessorRecord me, in Access access) =>
        access.Address is >= Roots.Processors and < Roots.End
        || (access.Address >= me.Address && access.Address < me.Top
            && (access.Address != me.Bottom || !access.MayWrite));
}
