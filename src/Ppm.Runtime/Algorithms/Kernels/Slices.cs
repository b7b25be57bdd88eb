namespace Ppm.Kernels;

/// <summary>Short names for the slices of divide and conquer.</summary>
internal static class Slices
{
    public static PArray<T> Before<T>(this PArray<T> array, long end)
        where T : unmanaged => array.Slice(0, end);

    public static PArray<T> From<T>(this PArray<T> array, long start)
        where T : unmanaged => array.Slice(start, array.Length - start);

    public static PArray<T> Between<T>(this PArray<T> array, long start, long end)
        where T : unmanaged => array.Slice(start, end - start);

    /// <summary>One of the consecutive parts of a given length, of which the last may be shorter.</summary>
    public static PArray<T> Part<T>(this PArray<T> array, long part, long length)
        where T : unmanaged => array.Slice(part * length, Math.Min(length, array.Length - part * length));

    public static PMatrix<T> Above<T>(this PMatrix<T> matrix, long row)
        where T : unmanaged => matrix.Slice(0, 0, row, matrix.Columns);

    public static PMatrix<T> FromRow<T>(this PMatrix<T> matrix, long row)
        where T : unmanaged => matrix.Slice(row, 0, matrix.Rows - row, matrix.Columns);

    public static PMatrix<T> LeftOf<T>(this PMatrix<T> matrix, long column)
        where T : unmanaged => matrix.Slice(0, 0, matrix.Rows, column);

    public static PMatrix<T> FromColumn<T>(this PMatrix<T> matrix, long column)
        where T : unmanaged => matrix.Slice(0, column, matrix.Rows, matrix.Columns - column);
}
