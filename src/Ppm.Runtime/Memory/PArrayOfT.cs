using System.Collections;
using System.Runtime.CompilerServices;
using Ppm.Memory;

namespace Ppm;

/// <summary>A bounds-checked handle to elements in persistent memory. It can itself be stored there.</summary>
/// <typeparam name="T">The element type.</typeparam>
public readonly struct PArray<T> : IEnumerable<T>, IEquatable<PArray<T>>, IHandle where T : unmanaged
{
    internal PArray(Handle handle) => Handle = handle;

    /// <summary>The number of elements.</summary>
    public long Length => Handle.Length;

    internal Handle Handle { get; }

    Handle IHandle.Handle => Handle;

    IEnumerable IHandle.Contents => this;

    /// <summary>Reads or writes one element.</summary>
    public T this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Elements.At<T>(Handle, index, AccessKind.Read);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => Elements.At<T>(Handle, index, AccessKind.Write) = value;
    }

    /// <summary>Whether both handles refer to the same elements.</summary>
    public static bool operator ==(PArray<T> left, PArray<T> right) => left.Equals(right);

    /// <summary>Whether the handles refer to different elements.</summary>
    public static bool operator !=(PArray<T> left, PArray<T> right) => !left.Equals(right);

    /// <summary>Writes one element, where C# does not allow the indexer's setter.</summary>
    public void Set(long index, T value) => this[index] = value;

    /// <summary>A handle to some of these elements. Nothing is copied.</summary>
    public PArray<T> Slice(long start, long length)
    {
        if (Handle.IsDefault || (ulong)start > (ulong)Length || (ulong)length > (ulong)(Length - start))
        {
            throw BadSlice(start, length);
        }

        return new(Handle.Slice(start, length, Unsafe.SizeOf<T>()));
    }

    /// <summary>The elements, to be read until the capsule ends.</summary>
    public ReadOnlySpan<T> Read() => Elements.All<T>(Handle, AccessKind.ReadSpan);

    /// <summary>The elements, to be written until the capsule ends. Reading one before writing it is a read.</summary>
    public Span<T> Write() => Elements.All<T>(Handle, AccessKind.WriteSpan);

    /// <summary>A handle to one element.</summary>
    public PCell<T> Cell(long index)
    {
        if ((ulong)index >= (ulong)Length)
        {
            Elements.ThrowOutOfRange(Handle, index);
        }

        return new(Handle.Slice(index, 1, Unsafe.SizeOf<T>()));
    }

    /// <summary>These elements as a row-major matrix, which must have exactly as many.</summary>
    public PMatrix<T> AsMatrix(long rows, long columns)
    {
        Handle.ThrowIfDefault();
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        return (Int128)rows * columns == Length
            ? new(this, rows, columns, columns)
            : throw new ArgumentException(
                $"A matrix of {rows} by {columns} does not fit an array of {Length}. Take a Slice of the right length.");
    }

    /// <summary>Copies the elements to the managed heap.</summary>
    public T[] ToArray() => Read().ToArray();

    /// <summary>Reads the elements in order, each when it is reached.</summary>
    public Enumerator GetEnumerator()
    {
        MemoryDirectory.Find(Handle);
        return new(this);
    }

    IEnumerator<T> IEnumerable<T>.GetEnumerator() => GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Whether both handles refer to the same elements.</summary>
    public bool Equals(PArray<T> other) => Handle.Equals(other.Handle);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is PArray<T> other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Handle.GetHashCode();

    /// <summary>The element type, length and address.</summary>
    public override string ToString() => $"PArray<{typeof(T).Name}>[{Length}] at {Handle.Address}";

    private Exception BadSlice(long start, long length) => Handle.IsDefault
        ? Handle.DefaultHandle()
        : new ArgumentOutOfRangeException(
            (ulong)start > (ulong)Length ? nameof(start) : nameof(length),
            $"A slice of {length} from {start} is outside an array of {Length}.");

    /// <summary>The position of a <c>foreach</c>. It is unmanaged, so it can live across a boundary.</summary>
    public struct Enumerator : IEnumerator<T>
    {
        private readonly PArray<T> array;
        private long index;

        internal Enumerator(PArray<T> array) => (this.array, index) = (array, -1);

        /// <inheritdoc/>
        public readonly T Current => array[index];

        readonly object IEnumerator.Current => Current;

        /// <inheritdoc/>
        public bool MoveNext() => ++index < array.Length;

        void IEnumerator.Reset() => index = -1;

        readonly void IDisposable.Dispose()
        {
        }
    }
}
