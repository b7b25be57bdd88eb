using System.Collections;
using Ppm.Memory;

namespace Ppm;

/// <summary>A handle to one value in persistent memory. Its racy members need a value of 1, 2, 4 or 8 bytes.</summary>
/// <typeparam name="T">The value's type.</typeparam>
public readonly struct PCell<T> : IEquatable<PCell<T>>, IHandle where T : unmanaged
{
    internal PCell(Handle handle) => Handle = handle;

    /// <summary>Reads or writes the value, where no parallel branch writes it.</summary>
    public T Value
    {
        get => Elements.At<T>(Handle, 0, AccessKind.Read);
        set => Elements.At<T>(Handle, 0, AccessKind.Write) = value;
    }

    internal Handle Handle { get; }

    Handle IHandle.Handle => Handle;

    IEnumerable IHandle.Contents => new PArray<T>(Handle);

    /// <summary>Whether both handles refer to the same location.</summary>
    public static bool operator ==(PCell<T> left, PCell<T> right) => left.Equals(right);

    /// <summary>Whether the handles refer to different locations.</summary>
    public static bool operator !=(PCell<T> left, PCell<T> right) => !left.Equals(right);

    /// <summary>Writes the value, where C# does not allow the property's setter.</summary>
    public void Set(T value) => Value = value;

    /// <summary>Reads a value that parallel branches may be writing. Commit before acting on it.</summary>
    public T ReadRacy() => Elements.ReadRacy<T>(Handle);

    /// <summary>Writes a value that parallel branches may be reading, or writing, but not both.</summary>
    public void WriteRacy(T value) => Elements.WriteRacy(Handle, value);

    /// <summary>Compare-and-modify: atomically writes <paramref name="desired"/> if the bits are as expected.</summary>
    public void Cam(T expected, T desired) => Elements.CompareAndSwap(Handle, expected, desired, isResultRead: false);

    /// <summary>
    /// As <see cref="Cam"/>, and says whether it wrote. A fault loses that, so only the host may read it.
    /// </summary>
    public bool Cas(T expected, T desired) => Elements.CompareAndSwap(Handle, expected, desired, isResultRead: true);

    /// <summary>Whether both handles refer to the same location.</summary>
    public bool Equals(PCell<T> other) => Handle.Equals(other.Handle);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is PCell<T> other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Handle.GetHashCode();

    /// <summary>The value's type and address.</summary>
    public override string ToString() => $"PCell<{typeof(T).Name}> at {Handle.Address}";
}
