using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>The sizes of base cases in elements of T, from the B and M of the running machine.</summary>
internal static class Grain<T>
    where T : unmanaged
{
    // Enough to outweigh a fork, and few enough for a capsule to finish when faults are frequent.
    private const int BlocksPerLeaf = 8;

    /// <summary>Θ(B): what a capsule of constant work takes on.</summary>
    public static long Leaf => Math.Max(2, BlocksPerLeaf * (long)Capsule.BlockBytes / Unsafe.SizeOf<T>());

    /// <summary>Θ(M): what fits in ephemeral memory beside its output and the kernel's buffers.</summary>
    public static long Memory => Math.Max(Leaf, Math.Min(Capsule.EphemeralBytes / 4, 1 << 28) / Unsafe.SizeOf<T>());

    /// <summary>Θ(√M): the side of a square of at most that size. A power of two keeps tiles on block boundaries.</summary>
    public static long Side => Math.Max(2, 1L << (BitOperations.Log2((ulong)Memory) / 2));

    /// <summary>
    /// How much of a product's inner dimension one capsule streams past a tile: a side when M is small, and O(M) when it
    /// is large, which saves most temporaries and stays within the theorem's capsule work.
    /// </summary>
    public static long InnerSide => Side * Math.Max(1, Side / 16);

    /// <summary>How many elements that lie a stride apart a capsule can read in O(M/B) transfers.</summary>
    public static long ScatteredReads(long stride) =>
        Math.Max(1, Memory / Math.Clamp(stride, 1, Math.Max(1, Leaf / BlocksPerLeaf)));

    /// <summary>The number of leaves that cover an array.</summary>
    public static long Leaves(long length) => (length + Leaf - 1) / Leaf;
}

/// <summary>Where the algorithms divide their input.</summary>
internal static class Split
{
    /// <summary>The multiple of the unit that is nearest to the middle of a length greater than the unit.</summary>
    public static long Half(long length, long unit) => (length + unit - 1) / unit / 2 * unit;

    /// <summary>Where a part starts, if a length is divided into parts that differ by at most one.</summary>
    public static long Evenly(long length, long parts, long part) => (long)((Int128)length * part / parts);
}

/// <summary>Integer roots, rounded down. They are the same on every platform, as a resumed run needs them to be.</summary>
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
