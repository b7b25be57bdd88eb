namespace Ppm.Memory;

internal enum BlockKind
{
    Invalid,
    Free,

    /// <summary>User data, which lives until it is freed.</summary>
    Array,

    /// <summary>The runtime's own, freed at the latest when the run ends.</summary>
    Run,

    /// <summary>The runtime's own, which outlives runs.</summary>
    Catalog,

    /// <summary>The scratch of plain code, which is listed so that a crash does not leak it.</summary>
    HostScratch,
}

/// <summary>
/// The header of a heap block. A block is named by the address of its data, which the header precedes.
/// </summary>
internal static class Block
{
    public const int HeaderBytes = 64;

    /// <summary>The distance to the next block.</summary>
    public const long Size = -64;

    /// <summary>The distance from the previous block; 0 for the first.</summary>
    public const long PreviousSize = -56;

    /// <summary>Neighbours in a bin of free blocks, or in the list of the blocks of one kind.</summary>
    public const long Next = -48;
    public const long Previous = -40;

    /// <summary>
    /// An array is in no list, and uses this word to say that it has a name, so that no capsule frees it.
    /// </summary>
    public const long IsNamed = Next;

    /// <summary>For the block's owner: the next block in a journal or a stack.</summary>
    public const long Link = -32;

    /// <summary>For the block's owner: the next block that a capsule has asked to free.</summary>
    public const long FreeLink = -24;

    /// <summary>The size that was asked for.</summary>
    public const long Bytes = -16;

    /// <summary>A check of the address, the stamp and the kind.</summary>
    public const long Tag = -8;

    /// <summary>
    /// The room to leave after an array of whole pages. A processor's first cache tells addresses apart by a few of
    /// their bits, so a loop over two arrays that lie almost a power of two apart runs up to a fifth slower.
    /// </summary>
    public static int SlackAfter(long bytes) =>
        bytes % 4096 != 0 || bytes < 64 << 10 ? 0 : bytes < 16 << 20 ? 1 << 10 : 129 << 10;

    public static long MakeTag(long block, BlockKind kind, int stamp) => Check(block) | ((long)stamp << 8) | (long)kind;

    public static BlockKind KindOf(long block, long tag) =>
        (tag & ~0xFFFFFFFFL) == Check(block) && (BlockKind)(byte)tag is var kind and <= BlockKind.HostScratch
            ? kind
            : BlockKind.Invalid;

    public static int StampOf(long tag) => (int)(tag >> 8) & 0xFFFFFF;

    private static long Check(long block) => (block * 0x2545F4914F6CDD1D) & ~0xFFFFFFFFL;
}
