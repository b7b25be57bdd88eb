using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>Sets <c>target[j, i]</c> to <c>source[i, j]</c>.</summary>
    /// <remarks>For n elements and M ≥ B²: O(n/B) work, O(M/B + log n) depth, O(M/B) capsule work.</remarks>
    [Persistent]
    public static void Transpose<T>(PMatrix<T> source, PMatrix<T> target)
        where T : unmanaged
    {
        Require.TransposeTarget(source, target);
        if (source.Rows > 0 && source.Columns > 0)
        {
            TransposeTiles(source, target);
        }
    }

    [Persistent]
    private static void TransposeTiles<T>(PMatrix<T> source, PMatrix<T> target)
        where T : unmanaged
    {
        long side = Grain<T>.Side;
        if (source.Rows > side)
        {
            long half = Split.Half(source.Rows, side);
            Fork.Join(
                () => TransposeTiles(source.Above(half), target.LeftOf(half)),
                () => TransposeTiles(source.FromRow(half), target.FromColumn(half)));
        }
        else if (source.Columns > side)
        {
            long half = Split.Half(source.Columns, side);
            Fork.Join(
                () => TransposeTiles(source.LeftOf(half), target.Above(half)),
                () => TransposeTiles(source.FromColumn(half), target.FromRow(half)));
        }
        else
        {
            TransposeKernel.Transpose(source, target);
        }
    }
}
