using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>
/// The catch clause that the first pass has chosen, so that the second need not run the filters again.
/// </summary>
internal readonly record struct Handler(long Word)
{
    public Handler(long closure, int clause)
        : this(closure | ((long)clause << Handle.AddressBits))
    {
    }

    public bool IsKnown => Word != 0;

    public long Closure => Word & Handle.AddressMask;

    public int Clause => (int)(Word >> Handle.AddressBits);
}
