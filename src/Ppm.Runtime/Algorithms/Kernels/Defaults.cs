using System.Numerics;

namespace Ppm.Kernels;

/// <summary>Marks an operator whose meaning the kernels know, so that they may use vector instructions.</summary>
internal interface IBuiltIn;

/// <summary>The operator of the overloads that take none. Integers wrap around.</summary>
internal readonly struct Plus<T> : IOperator<T>, IBuiltIn
    where T : IAdditionOperators<T, T, T>
{
    public T Combine(T left, T right) => left + right;
}

/// <summary>The comparer of the overloads that take none.</summary>
internal readonly struct DefaultOrder<T> : IComparer<T>
    where T : unmanaged
{
    public int Compare(T x, T y) => Comparer<T>.Default.Compare(x, y);
}

/// <summary>The semiring of the overloads that take none.</summary>
internal readonly struct Arithmetic<T> : ISemiring<T>, IBuiltIn
    where T : IAdditionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IAdditiveIdentity<T, T>
{
    public T Zero => T.AdditiveIdentity;

    public T Add(T left, T right) => left + right;

    public T Multiply(T left, T right) => left * right;
}
