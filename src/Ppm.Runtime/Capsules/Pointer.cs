using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>
/// A restart pointer or continuation in one word, so that one store installs it: the closure's address, the step to
/// run there and, for a continuation, where in the closure the result goes.
/// </summary>
internal readonly record struct Pointer(long Word)
{
    public const int MaxResultOffset = (1 << 21) - 8;

    public Pointer(Step step, long address = 0, int resultOffset = 0)
        : this(address | ((long)step << 40) | ((long)resultOffset << 42))
    {
    }

    public long Address => Word & Handle.AddressMask;

    public Step Step => (Step)((Word >> 40) & 31);

    // The offset is a multiple of 8, so its three low bits can lie under the step's high ones.
    public long ResultAddress => Address + ((Word >> 42) & MaxResultOffset);

    public override string ToString() => $"{Step} at {Address}";
}
