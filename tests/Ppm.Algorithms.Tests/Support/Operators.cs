namespace Ppm.Tests;

/// <summary>A record whose position in the input shows whether a sort is stable.</summary>
internal readonly record struct Item(long Key, long Position);

internal readonly struct ByKey : IComparer<Item>
{
    public int Compare(Item x, Item y) => x.Key.CompareTo(y.Key);
}

/// <summary>
/// The function x => Scale * x + Offset. Composing such functions is associative but not commutative.
/// </summary>
internal readonly record struct Affine(long Scale, long Offset);

internal readonly struct Compose : IOperator<Affine>
{
    public Affine Combine(Affine left, Affine right) =>
        new(left.Scale * right.Scale, left.Offset * right.Scale + right.Offset);
}

internal readonly struct MinPlus : ISemiring<int>
{
    public int Zero => int.MaxValue;

    public int Add(int left, int right) => Math.Min(left, right);

    // Checked, so that it throws if it is ever given the zero as padding.
    public int Multiply(int left, int right) => checked(left + right);
}

/// <summary>Comparers that are no order: always less, always greater, and a hash of both keys.</summary>
internal readonly struct Inconsistent(int kind) : IComparer<long>
{
    public int Compare(long x, long y) => kind switch
    {
        0 => -1,
        1 => 1,
        _ => (int)((ulong)(x * 31 + y) * 0x9E3779B97F4A7C15 >> 62) - 2,
    };
}
