using System.Numerics;
using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>Sets <paramref name="product"/> to the matrix product of a and b. Integers wrap around.</summary>
    /// <remarks>For n × n matrices: O(n³/(B√M)) work, O(M^1.5/B + log² n) depth, O(M^1.5/B) capsule work.</remarks>
    [Persistent]
    public static void Multiply<T>(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product)
        where T : unmanaged, IAdditionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IAdditiveIdentity<T, T>
    {
        Require.Product(a, b, product);
        Multiply(a, b, product, default(Arithmetic<T>));
    }

    /// <summary>Sets <paramref name="product"/> to the matrix product of a and b over a semiring.</summary>
    /// <remarks>For n × n matrices: O(n³/(B√M)) work, O(M^1.5/B + log² n) depth, O(M^1.5/B) capsule work.</remarks>
    [Persistent]
    public static void Multiply<T, TSemiring>(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product, TSemiring semiring)
        where T : unmanaged
        where TSemiring : unmanaged, ISemiring<T>
    {
        Require.Product(a, b, product);
        if (product.Rows > 0 && product.Columns > 0)
        {
            MultiplyTiles(a, b, product, semiring);
        }
    }

    // The inner dimension is split last, so each temporary is one tile, and a processor holds O(M log n) of them.
    [Persistent]
    private static void MultiplyTiles<T, TSemiring>(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product, TSemiring semiring)
        where T : unmanaged
        where TSemiring : unmanaged, ISemiring<T>
    {
        long rows = product.Rows, columns = product.Columns, side = Grain<T>.ProductSide;
        if (rows > side && rows >= columns)
        {
            long half = Split.Half(rows, side);
            Fork.Join(
                () => MultiplyTiles(a.Above(half), b, product.Above(half), semiring),
                () => MultiplyTiles(a.FromRow(half), b, product.FromRow(half), semiring));
        }
        else if (columns > side)
        {
            long half = Split.Half(columns, side);
            Fork.Join(
                () => MultiplyTiles(a, b.LeftOf(half), product.LeftOf(half), semiring),
                () => MultiplyTiles(a, b.FromColumn(half), product.FromColumn(half), semiring));
        }
        else if (a.Columns > Grain<T>.InnerSide)
        {
            // Adding into the product would be a write-after-read conflict, so each half gets a temporary.
            long half = Split.Half(a.Columns, Grain<T>.InnerSide);
            var first = PArray.Scratch<T>(rows * columns).AsMatrix(rows, columns);
            var second = PArray.Scratch<T>(rows * columns).AsMatrix(rows, columns);
            Fork.Join(
                () => MultiplyTiles(a.LeftOf(half), b.Above(half), first, semiring),
                () => MultiplyTiles(a.FromColumn(half), b.FromRow(half), second, semiring));
            Fork.ForRange(0, rows, Math.Max(1, Grain<T>.Leaf / columns), (start, end) =>
            {
                for (long i = start; i < end; i++)
                {
                    MultiplyKernel<T>.Add(first.Row(i).Read(), second.Row(i).Read(), product.Row(i).Write(), semiring);
                }
            });
        }
        else
        {
            MultiplyKernel<T>.Multiply(a, b, product, semiring);
        }
    }
}
