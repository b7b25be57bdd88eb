namespace Ppm;

/// <summary>An associative operator, which need not be commutative. Implement it on an unmanaged struct.</summary>
/// <typeparam name="T">The type of the operands.</typeparam>
public interface IOperator<T>
{
    /// <summary>Combines two values, of which <paramref name="left"/> comes first in the input.</summary>
    T Combine(T left, T right);
}
