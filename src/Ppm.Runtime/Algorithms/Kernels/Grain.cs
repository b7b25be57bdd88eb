using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>The sizes of base cases in elements of T, from the B and M of the running machine.</summary>
internal static class Grain<T>
    where T : unmanaged
{
    /// <summary>Θ(B): what a capsule of constant work takes on.</summary>
    public static long Leaf => Math.Max(2, BlocksPerLeaf * Capsule.BlockBytes / Unsafe.SizeOf<T>());

    /// <summary>Θ(M): what fits in ephemeral memory beside a buffer of its own size.</summary>
    public static long Memory => Math.Max(Leaf, Math.Min(Capsule.EphemeralBytes / 2, 1 << 28) / Unsafe.SizeOf<T>());

    /// <summary>Θ(√M): the side of a square of at most that size.</summary>
    public static long Side => SideOf(Memory);

    /// <summary>Θ(√M): the side of a product's tile, which shares the memory with tiles of both factors.</summary>
    public static long ProductSide => SideOf(Math.Max(Leaf, Memory / 2));

    /// <summary>
    /// How much of a product's inner dimension one capsule streams past a tile: two sides when M is small, and O(M)
    /// when it is large, which saves most temporaries and stays within the theorem's capsule work.
    /// </summary>
    public static long InnerSide => ProductSide * Math.Max(2, ProductSide / 16);

    /// <summary>How many elements that lie a stride apart a capsule can read in O(M/B) transfers.</summary>
    public static long ScatteredReads(long stride) =>
        Math.Max(1, Memory / Math.Clamp(stride, 1, Math.Max(1, Leaf / BlocksPerLeaf)));

    /// <summary>The number of leaves that cover an array.</summary>
    public static long Leaves(long length) => Split.Parts(length, Leaf);

    // Eight outweigh a fork, and let a capsule finish when faults are frequent. An M as large as a real cache gets up
    // to 64, for passes at the speed of memory.
    private static long BlocksPerLeaf => Math.Clamp(Capsule.EphemeralBytes >> 15, 8, 64);

    // A power of two keeps tiles on block boundaries.
    private static long SideOf(long area) => Math.Max(2, 1L << (BitOperations.Log2((ulong)area) / 2));
}

/// <summary>Where the algorithms divide their input.</summary>
internal static class Split
{
    /// <summary>The number of units that cover a length.</summary>
    public static long Parts(long length, long unit) => (length + unit - 1) / unit;

    /// <summary>The multiple of the unit that is nearest to the middle of a length greater than the unit.</summary>
    public static long Half(long length, long unit) => Parts(length, unit) / 2 * unit;

    /// <summary>Where a part starts, if a length is divided into parts that differ by at most one.</summary>
    public static long Evenly(long length, long parts, long part) => (long)((Int128)length * part / parts);
}

/// <summary>
/// Integer roots, rounded down. They are the same on every platform, as a resumed run needs them to be.
/// </summary>
internal static class Root
{
    public static long Square(long value) => (long)Math.Sqrt(value);

    public static long Cube(long value)
    {
        long root = (long)Math.Cbrt(value) + 1;
        while (root * root * root > value)
        {
            root--;
        }

        return root;
    }
}
