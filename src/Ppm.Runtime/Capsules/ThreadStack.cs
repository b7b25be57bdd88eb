using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>
/// A thread's closures and scratch: a record, then a chain of chunks. Returning frees nothing: whatever lies past the
/// current closure is dead, and the next call reuses it or gives it back.
/// </summary>
internal static class ThreadStack
{
    /// <summary>The join whose right branch uses this stack; 0 while it is free.</summary>
    public const int Owner = 0;
    public const int NextInPool = 8;

    /// <summary>Join cells. They are never reused as anything else during a run, so a late CAM is harmless.</summary>
    public const int JoinCell = 16;
    public const int ParkCell = 24;

    /// <summary>The blocks that attempts of the current capsule have allocated, in order.</summary>
    public const int Journal = 32;

    /// <summary>The arguments of <see cref="Step.Settle"/>.</summary>
    public const int Unclaimed = 40;
    public const int Frees = 48;
    public const int AfterSettle = 56;

    /// <summary>The exception in flight: who threw it, its text, and how far each pass has come.</summary>
    public const int Thrower = 64;
    public const int Error = 72;
    public const int Searched = 80;
    public const int Unwound = 88;
    public const int ParkAt = 96;
    public const int ThrowerContinuation = 104;

    /// <summary><see cref="Roots.Resumptions"/> when it was thrown.</summary>
    public const int ThrownAt = 112;

    public const int RecordBytes = 128;

    // Every chunk ends in a trailer, which starts at the limit of its closures.
    private const int TrailerStack = 0;
    private const int TrailerChunk = 8;
    private const int TrailerDepth = 16;
    private const int TrailerBytes = 24;

    /// <summary>Allocates an empty stack at <paramref name="link"/>, or empties the unused one that is there.</summary>
    public static long Create(Heap heap, long link)
    {
        var memory = heap.Memory;
        long stack = memory.Read(link);
        if (stack == 0)
        {
            stack = heap.Allocate(link, memory.Geometry.FirstChunkBytes, BlockKind.Run);
        }

        memory.WriteBytes(stack, RecordBytes).Clear();
        return stack;
    }

    /// <summary>
    /// The room of a stack's first chunk, for a thread whose callers take <paramref name="depth"/> bytes.
    /// </summary>
    public static (long Floor, long Limit) Open(PersistentMemory memory, long stack, long depth) =>
        (stack + RecordBytes, WriteTrailer(memory, stack, stack, memory.Geometry.FirstChunkBytes, depth));

    public static long Of(PersistentMemory memory, long limit) => memory.Read(limit + TrailerStack);

    public static long OfClosure(PersistentMemory memory, long closure) =>
        Of(memory, memory.Read(closure + ClosureHeader.LimitField));

    public static long DepthAt(PersistentMemory memory, long limit) => memory.Read(limit + TrailerDepth);

    /// <summary>
    /// The chunk after the one that ends at <paramref name="limit"/>, with room for a closure or scratch.
    /// </summary>
    public static (long Floor, long Limit) Advance(Heap heap, long limit, long closureBytes, long scratchBytes)
    {
        var memory = heap.Memory;
        long unit = memory.Geometry.ChunkBytes;

        // Large scratch is data, which only the size of the memory limits.
        long depth = DepthAt(memory, limit) + (scratchBytes < unit / 2 ? unit + closureBytes : RecordBytes);
        if (depth > memory.Geometry.MaxStackBytes)
        {
            throw new PpmException(
                $"The persistent calls of one thread, with their small scratch arrays, take more than {memory.Geometry.MaxStackBytes >> 20} MiB. "
                + "This is likely runaway recursion: fix it and call Abandon(). Loops and tail calls take no space.");
        }

        // A loop must be able to swap its closures within the chunk, even as they grow. Whole units let the chunk fit
        // again when the next call asks for a little more or less.
        long bytes = ((4 * closureBytes) + scratchBytes + (unit / 2) + unit - 1) / unit * unit;
        long link = memory.Read(limit + TrailerChunk) + Block.Link;
        long chunk = memory.Read(link);
        long available = chunk == 0 ? 0 : memory.Read(chunk + Block.Bytes);
        if (available < bytes || available > 2 * bytes)
        {
            heap.FreeChain(link);
            (chunk, available) = (heap.Allocate(link, bytes, BlockKind.Run), bytes);
        }

        return (chunk, WriteTrailer(memory, Of(memory, limit), chunk, available, depth));
    }

    /// <summary>Gives back the dead chunks after the one that ends at <paramref name="limit"/>.</summary>
    public static void TrimAfter(Heap heap, long limit) =>
        heap.FreeChain(heap.Memory.Read(limit + TrailerChunk) + Block.Link);

    /// <summary>Gives back all chunks but the first of a stack whose thread has ended.</summary>
    public static void Trim(Heap heap, long stack) => heap.FreeChain(stack + Block.Link);

    private static long WriteTrailer(PersistentMemory memory, long stack, long chunk, long bytes, long depth)
    {
        long limit = chunk + bytes - TrailerBytes;
        memory.Write(limit + TrailerStack, stack);
        memory.Write(limit + TrailerChunk, chunk);
        memory.Write(limit + TrailerDepth, depth);
        return limit;
    }
}
