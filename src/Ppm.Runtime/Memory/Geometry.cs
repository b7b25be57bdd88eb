namespace Ppm.Memory;

/// <summary>The sizes that a machine is built with. They never change during the life of its memory.</summary>
/// <param name="BlockBytes">The paper's B, a power of two.</param>
/// <param name="EphemeralBytes">The paper's M.</param>
/// <param name="Alignment">Of every array: a power of two, at least 64.</param>
/// <param name="DequeSlots">A power of two. A fork that finds its deque full runs its branches in turn.</param>
/// <param name="FirstChunkBytes">The room for closures that every stack starts with.</param>
/// <param name="ChunkBytes">The room that a stack gains when it overflows.</param>
/// <param name="MaxStackBytes">The closures of one chain of calls, past which recursion counts as runaway.</param>
internal sealed record Geometry(
    int BlockBytes,
    long EphemeralBytes,
    int Alignment,
    int DequeSlots,
    int FirstChunkBytes,
    int ChunkBytes,
    long MaxStackBytes)
{
    public long Align(long value) => (value + Alignment - 1) & -(long)Alignment;
}
