using System.Runtime.CompilerServices;

namespace Ppm.Memory;

/// <summary>The type of an array's elements, for code that is not generic in it.</summary>
internal readonly record struct ElementType(Type Type, int Bytes)
{
    public static ElementType Of<T>() where T : unmanaged => new(typeof(T), Unsafe.SizeOf<T>());

    /// <summary>The size of an array, checked against what an address can span.</summary>
    public long BytesOf(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        return length <= Handle.AddressMask / 2 / Bytes
            ? length * Bytes
            : throw new PpmException(
                $"An array of {length} elements of {Bytes} bytes is too large: the limit is 512 GiB. Split the data.");
    }
}
