using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>
/// Checks of arguments. Every public overload makes them itself, in its first capsule, so that a refused call leaves
/// no suspended run behind.
/// </summary>
internal static class Require
{
    /// <summary>The target has an element for each of the source, and lies apart from it.</summary>
    public static void Target<TSource, TTarget>(PArray<TSource> source, PArray<TTarget> target)
        where TSource : unmanaged
        where TTarget : unmanaged
    {
        Exists(source);
        Exists(target);
        Length(target, source.Length);
        Apart(PArray.Overlaps(source, target), nameof(source), nameof(target));
    }

    public static void MergeTarget<T>(PArray<T> left, PArray<T> right, PArray<T> target)
        where T : unmanaged
    {
        Exists(left);
        Exists(right);
        Exists(target);
        Length(target, left.Length + right.Length);
        Apart(PArray.Overlaps(left, target), nameof(left), nameof(target));
        Apart(PArray.Overlaps(right, target), nameof(right), nameof(target));
    }

    public static void FilterTarget<T>(PArray<T> source, PArray<T> target)
        where T : unmanaged
    {
        Exists(source);
        Exists(target);
        if (target.Length < source.Length)
        {
            throw new ArgumentException(
                $"The target has {target.Length} elements, but all {source.Length} of the source may be kept. "
                + "Pass a target that is at least as long as the source.", nameof(target));
        }

        Apart(PArray.Overlaps(source, target), nameof(source), nameof(target));
    }

    public static void TransposeTarget<T>(PMatrix<T> source, PMatrix<T> target)
        where T : unmanaged
    {
        Exists(source);
        Exists(target);
        Shape(target, source.Columns, source.Rows);
        Apart(PArray.Overlaps(source, target), nameof(source), nameof(target));
    }

    public static void Product<T>(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product)
        where T : unmanaged
    {
        Exists(a);
        Exists(b);
        Exists(product);
        Shape(b, a.Columns, b.Columns);
        Shape(product, a.Rows, b.Columns);
        Apart(PArray.Overlaps(a, product), nameof(a), nameof(product));
        Apart(PArray.Overlaps(b, product), nameof(b), nameof(product));
    }

    public static void DefaultOrder<T>()
        where T : unmanaged
    {
        if (default(T) is not (IComparable<T> or IComparable))
        {
            throw new ArgumentException(
                $"{typeof(T).Name} has no default order. Implement IComparable<T> on it, or pass a comparer.");
        }
    }

    /// <summary>The handle is not a default value, which would pass for an empty array or matrix.</summary>
    public static void Exists<THandle>(THandle handle, [CallerArgumentExpression(nameof(handle))] string name = "")
        where THandle : struct, IEquatable<THandle>
    {
        if (handle.Equals(default))
        {
            throw new ArgumentException(
                $"'{name}' is a default handle and refers to no memory. Get one from a Machine or from PArray.Allocate.",
                name);
        }
    }

    private static void Length<T>(PArray<T> target, long length)
        where T : unmanaged
    {
        if (target.Length != length)
        {
            throw new ArgumentException(
                $"The target has {target.Length} elements, but the result has {length}. Pass an array or a slice of "
                + "exactly that length.", nameof(target));
        }
    }

    private static void Shape<T>(
        PMatrix<T> matrix, long rows, long columns, [CallerArgumentExpression(nameof(matrix))] string name = "")
        where T : unmanaged
    {
        if (matrix.Rows != rows || matrix.Columns != columns)
        {
            throw new ArgumentException(
                $"'{name}' is {matrix.Rows} by {matrix.Columns}, but must be {rows} by {columns} to fit the matrices "
                + "before it.", name);
        }
    }

    private static void Apart(bool overlap, string input, string output)
    {
        if (overlap)
        {
            throw new ArgumentException(
                $"'{output}' overlaps '{input}', so a restarted capsule would read its own output. Write the result "
                + "to separate memory.", output);
        }
    }
}
