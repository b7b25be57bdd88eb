namespace Ppm;

/// <summary>The operators of a matrix product, such as min and plus. Implement it on an unmanaged struct.</summary>
/// <typeparam name="T">The type of the elements.</typeparam>
public interface ISemiring<T>
{
    /// <summary>The identity of <see cref="Add"/>.</summary>
    T Zero { get; }

    /// <summary>Adds two terms. It must be associative.</summary>
    T Add(T left, T right);

    /// <summary>Multiplies an element of the left matrix by an element of the right one.</summary>
    T Multiply(T left, T right);
}
