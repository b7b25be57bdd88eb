using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.CompilerServices;

// How exceptions leave and enter capsules. One of the user's is saved and handed to the scheduler, which looks for
// its handler. A refusal has none: it stops the run at its last boundary.
public sealed partial class CapsuleContext
{
    private bool isCatching;
    private PpmException? refusal;

    internal PpmException? Refusal => refusal;

    /// <summary>Forgets whatever an unfinished attempt has left in these registers.</summary>
    internal void Reset()
    {
        (needsSettling, isCatching, refusal, delivered) = (false, false, null, null);
        CopyWindow();
        journal.Forget();
    }

    /// <summary>As <see cref="Run"/>, at a closure whose first word holds the text of its callee's exception.</summary>
    internal Pointer RunCatching(long address)
    {
        isCatching = true;
        var next = Run(address);
        return isCatching
            ? throw Refuse(PpmException.Damaged("an exception reached a call that cannot take it"))
            : next;
    }

    /// <summary>
    /// Ends a capsule that threw. It is settled only if a handler is found, as it may have to run again.
    /// </summary>
    internal Pointer Throw(Pointer thrower, Exception exception) => Throw(thrower, exception, continuation);

    private Pointer Throw(Pointer thrower, Exception exception, Pointer firstStop)
    {
        isCatching = false;
        exception = WithHandler(exception);
        long text = StoreText(SavedException.Encode(exception));
        long stack = ThreadStack.Of(memory, limit);
        memory.Write(stack + ThreadStack.Thrower, thrower.Word);
        memory.Write(stack + ThreadStack.ThrownAt, memory.Read(Roots.Resumptions));
        memory.Write(stack + ThreadStack.Error, text);
        memory.Write(stack + ThreadStack.Searched, continuation.Word);
        memory.Write(stack + ThreadStack.Unwound, firstStop.Word);
        memory.Write(stack + ThreadStack.ParkAt, 0);
        memory.Write(stack + ThreadStack.ThrowerContinuation, continuation.Word);
        var settle = Settle(new(Step.Unwind, stack));
        return exception is UnwindingException ? settle : new(Step.Search, stack);
    }

    [DoesNotReturn]
    [StackTraceHidden]
    private void Rethrow() =>
        throw Rethrow(TakeException(Load().Get<long>()) ?? Refuse(PpmException.Damaged("an exception is missing")));

    private PpmException Refuse(PpmException exception)
    {
        needsSettling = true;
        return refusal ??= exception;
    }

    private PpmException RefuseUnknownCode() => Refuse(new(
        "The unfinished run holds a closure of a method that this program lacks, or whose boundaries have changed. "
        + "Resume it with the program that started it, or drop it with Abandon()."));
}
