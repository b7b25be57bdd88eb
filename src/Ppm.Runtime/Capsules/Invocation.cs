using Ppm.CompilerServices;

namespace Ppm.Capsules;

/// <summary>An argument of a root call, and where its bytes lie among the closure's values.</summary>
internal readonly record struct Argument(object? Value, Range Bytes);

/// <summary>A root call, whatever its result type.</summary>
/// <param name="Method">The method to call.</param>
/// <param name="Values">The values of its entry closure.</param>
/// <param name="Arguments">The same values, boxed.</param>
/// <param name="ResultType">An unmanaged type, string or void.</param>
/// <param name="ResultBytes">The room of the result.</param>
/// <param name="SlotBytes">The room of the result slot, which starts with the result.</param>
internal sealed record Invocation(
    PersistentMethod Method, byte[] Values, Argument[] Arguments, Type ResultType, int ResultBytes, int SlotBytes)
{
    public CallIdentity Identity => field ??= CallIdentity.Of(this);
}
