using System.Collections;
using Ppm.Memory;

namespace Ppm;

/// <summary>A row-major view of persistent memory, from <see cref="PArray{T}.AsMatrix"/>.</summary>
/// <typeparam name="T">The element type.</typeparam>
public readonly struct PMatrix<T> : IEquatable<PMatrix<T>>, IHandle where T : unmanaged
{
    internal PMatrix(PArray<T> extent, long rows, long columns, long stride) =>
        (Extent, Rows, Columns, Stride) = (extent, rows, columns, stride);

    /// <summary>The number of rows.</summary>
    public long Rows { get; }

    /// <summary>The number of columns.</summary>
    public long Columns { get; }

    /// <summary>The number of elements from the start of one row to the start of the next.</summary>
    public long Stride { get; }

    /// <summary>From the first element to the last, with the gaps between rows.</summary>
    internal PArray<T> Extent { get; }

    Handle IHandle.Handle => Extent.Handle;

    IEnumerable IHandle.Contents
    {
        get
        {
            for (long row = 0; row < Rows; row++)
            {
                yield return Row(row);
            }
        }
    }

    /// <summary>Reads or writes one element.</summary>
    public T this[long row, long column]
    {
        get => Extent[IndexOf(row, column)];
        set => Extent.Set(IndexOf(row, column), value);
    }

    /// <summary>Whether both are the same view of the same elements.</summary>
    public static bool operator ==(PMatrix<T> left, PMatrix<T> right) => left.Equals(right);

    /// <summary>Whether the views differ.</summary>
    public static bool operator !=(PMatrix<T> left, PMatrix<T> right) => !left.Equals(right);

    /// <summary>Writes one element, where C# does not allow the indexer's setter.</summary>
    public void Set(long row, long column, T value) => this[row, column] = value;

    /// <summary>A handle to one element.</summary>
    public PCell<T> Cell(long row, long column) => Extent.Cell(IndexOf(row, column));

    /// <summary>A handle to one row.</summary>
    public PArray<T> Row(long row) => (ulong)row < (ulong)Rows
        ? Extent.Slice(Columns == 0 ? 0 : row * Stride, Columns)
        : throw Outside(nameof(row), $"Row {row}");

    /// <summary>The sub-matrix of the given size whose first element is at the given row and column.</summary>
    public PMatrix<T> Slice(long row, long column, long rows, long columns)
    {
        bool rowsFit = (ulong)row <= (ulong)Rows && (ulong)rows <= (ulong)(Rows - row);
        if (!rowsFit || (ulong)column > (ulong)Columns || (ulong)columns > (ulong)(Columns - column))
        {
            throw Outside(
                rowsFit ? nameof(columns) : nameof(rows), $"A slice of {rows} by {columns} at [{row}, {column}]");
        }

        var extent = rows == 0 || columns == 0
            ? Extent.Slice(0, 0)
            : Extent.Slice((row * Stride) + column, ((rows - 1) * Stride) + columns);
        return new(extent, rows, columns, Stride);
    }

    /// <summary>Whether both are the same view of the same elements.</summary>
    public bool Equals(PMatrix<T> other) =>
        Extent == other.Extent && Rows == other.Rows && Columns == other.Columns && Stride == other.Stride;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is PMatrix<T> other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Extent, Rows, Columns, Stride);

    /// <summary>The element type, shape and address.</summary>
    public override string ToString() => $"PMatrix<{typeof(T).Name}>[{Rows}, {Columns}] at {Extent.Handle.Address}";

    private long IndexOf(long row, long column) => (ulong)row < (ulong)Rows && (ulong)column < (ulong)Columns
        ? (row * Stride) + column
        : throw OutsideElement(row, column);

    private Exception OutsideElement(long row, long column) =>
        Outside((ulong)row < (ulong)Rows ? nameof(column) : nameof(row), $"Element [{row}, {column}]");

    private Exception Outside(string parameter, string what) => Extent.Handle.IsDefault
        ? Handle.DefaultHandle()
        : new ArgumentOutOfRangeException(parameter, $"{what} is outside a matrix of {Rows} by {Columns}.");
}
