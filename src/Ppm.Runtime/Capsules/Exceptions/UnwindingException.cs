namespace Ppm.Capsules;

/// <summary>An exception that waits for a finally block on its way to a known handler. This is never thrown.</summary>
internal sealed class UnwindingException(Exception thrown, Handler handler) : Exception
{
    public Exception Thrown { get; } = thrown;

    public Handler Handler { get; } = handler;

    public static Exception Unwrap(Exception exception) => (exception as UnwindingException)?.Thrown ?? exception;
}
