using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>A persistent call stack, read from a closure through its continuations.</summary>
internal static class CallChain
{
    /// <summary>The closures from this one to the root's, innermost first. Joins are crossed.</summary>
    public static IEnumerable<(long Address, ClosureHeader Header)> From(PersistentMemory memory, long closure)
    {
        // Brent's method: a damaged file may hold a cycle.
        long landmark = 0;
        for (long count = 1; ; count++)
        {
            var header = ClosureHeader.Read(memory, closure);
            yield return (closure, header);
            if (header.Continuation.Step == Step.Finish)
            {
                yield break;
            }

            landmark = long.IsPow2(count) ? closure : landmark;
            closure = header.Continuation.Address;
            if (header.Continuation.Step is not (Step.Run or Step.LeftDone or Step.RightDone) || closure == landmark)
            {
                throw PpmException.Damaged($"the chain of calls at {closure} does not lead to the root");
            }
        }
    }
}
