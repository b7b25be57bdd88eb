namespace Ppm.Tests;

internal static class Matrices
{
    public static T[] Flatten<T>(this PMatrix<T> matrix)
        where T : unmanaged => Tabulate(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);

    public static T[] Tabulate<T>(long rows, long columns, Func<long, long, T> element) =>
        [.. Enumerable.Range(0, (int)(rows * columns)).Select(i => element(i / columns, i % columns))];

    /// <summary>The product by the definition: term(x, y, sum) adds one term to a sum.</summary>
    public static T[] NaiveProduct<T>(PMatrix<T> a, PMatrix<T> b, T zero, Func<T, T, T, T> term)
        where T : unmanaged
    {
        T[] left = a.Flatten(), right = b.Flatten();
        return Tabulate(a.Rows, b.Columns, (i, j) => Enumerable.Range(0, (int)a.Columns)
            .Aggregate(zero, (sum, k) => term(left[i * a.Columns + k], right[k * b.Columns + j], sum)));
    }
}
