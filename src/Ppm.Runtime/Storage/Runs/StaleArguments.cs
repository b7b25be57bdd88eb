using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// Keeps a run from starting on a freed array, where its own closures would be the first thing to go.
/// </summary>
internal static class StaleArguments
{
    // A slice does not say where its block starts, and a search of a large heap would slow every run.
    private const int MaxBlocksSearched = 1000;

    /// <summary>Needs a heap that nobody is changing.</summary>
    public static void Refuse(Heap heap, Invocation call)
    {
        foreach (var argument in call.Arguments)
        {
            if (argument.Value is IHandle { Handle: { Length: > 0, Stamp: < Handle.ScratchStamp } handle }
                && IsFreed(heap, handle))
            {
                throw new PpmException(
                    $"The argument {argument.Value} of {call.Identity.Text} is freed memory. "
                    + "Free or delete an array only after its last use.");
            }
        }
    }

    private static bool IsFreed(Heap heap, Handle handle)
    {
        var memory = heap.Memory;
        long block = heap.FirstBlock;
        if (handle.Address >= block + memory.Read(Roots.HeapUsed))
        {
            return true;
        }

        if (handle.Address == memory.Geometry.Align(handle.Address) && Starts(handle.Address))
        {
            return false;
        }

        for (int searched = 0; searched < MaxBlocksSearched; searched++)
        {
            long next = block + memory.Read(block + Block.Size);
            if (handle.Address < next)
            {
                return !Starts(block);
            }

            block = next;
        }

        return false;

        bool Starts(long at) => memory.Read(at + Block.Tag) == Block.MakeTag(at, BlockKind.Array, handle.Stamp);
    }
}
