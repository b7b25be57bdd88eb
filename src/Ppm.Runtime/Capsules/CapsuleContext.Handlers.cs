using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

// What generated catch and finally code calls. The first pass asks each guarded closure for its catch clause, by
// running it as a probe. The second pass brings the answer along, so that no filter decides twice.
public sealed partial class CapsuleContext
{
    private int chosenClause;

    // The exception that this capsule has rethrown for its callee, until a handler takes it.
    private UnwindingException? delivered;

    /// <summary>
    /// Set while a guarded state is only asked which clause would catch this. It must return <see cref="Choose"/>.
    /// </summary>
    public Exception? Probed { get; private set; }

    /// <summary>Answers a probe with the number of a catch clause, or 0.</summary>
    public Next Choose(int clause)
    {
        chosenClause = clause;
        return default;
    }

    /// <summary>Whether the first pass has chosen this clause; null if its filter must say.</summary>
    public bool? Verdict(Exception exception, int clause) =>
        delivered?.Thrown == exception ? delivered.Handler == new Handler(closure, clause) : null;

    /// <summary>Notes that a catch clause has taken the exception, and returns it.</summary>
    public Exception Catch(Exception exception)
    {
        delivered = null;
        return exception;
    }

    /// <summary>Throws a caught exception, or one that a callee handed back, and keeps its stack trace.</summary>
    [DoesNotReturn]
    [StackTraceHidden]
    public Exception Rethrow(Exception exception)
    {
        delivered = exception as UnwindingException;
        ExceptionDispatchInfo.Throw(UnwindingException.Unwrap(exception));
        return exception;
    }

    /// <summary>
    /// Ends the capsule. If a caller catches the exception, the saved closure gets it first, as its result.
    /// </summary>
    public Next Raise(Exception exception) =>
        new(Throw(new(memory.Read(restartAddress)), exception, firstStop: new(Step.Run, saved)));

    /// <summary>Ends the method with an exception that has passed its finally blocks.</summary>
    public Next Unwind(Exception exception) => new(Throw(new(memory.Read(restartAddress)), exception, continuation));

    /// <summary>As <see cref="ResultText"/>, for the exception of a method that copies arguments out.</summary>
    public void ResultException(Exception? exception, int offset = 0) =>
        ResultText(exception is null ? null : SavedException.Encode(exception), offset);

    /// <summary>As <see cref="TakeText"/>, for an exception.</summary>
    public Exception? TakeException(long result)
    {
        isCatching = false;
        return TakeText(result) is { } text ? SavedException.Decode(text) : null;
    }

    /// <summary>The number of the clause with which a guarded closure would catch the exception, or 0.</summary>
    internal int Probe(long address, Exception exception)
    {
        Probed = exception;
        try
        {
            Run(address);
            return chosenClause;
        }
        finally
        {
            Probed = null;
        }
    }

    /// <summary>The exception with its handler, if it is only passing through this method.</summary>
    private Exception WithHandler(Exception exception)
    {
        var passing = delivered;
        delivered = null;
        return passing?.Thrown == exception && passing.Handler.Closure != closure ? passing : exception;
    }
}
