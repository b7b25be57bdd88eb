namespace Ppm;

/// <summary>A refusal of the runtime's own. Its message says what happened and what to do.</summary>
public class PpmException : Exception
{
    /// <summary>Creates an exception with no message.</summary>
    public PpmException()
    {
    }

    /// <summary>Creates an exception with a message.</summary>
    public PpmException(string? message) : base(message)
    {
    }

    /// <summary>Creates an exception with a message and its cause.</summary>
    public PpmException(string? message, Exception? innerException) : base(message, innerException)
    {
    }

    internal static PpmException Damaged(string what) =>
        new($"The persistent memory is damaged: {what}. Restore the file from a copy, or delete it to start again. "
            + "A write through the handle of a freed array can cause this; Machine.Simulate finds such writes.");
}
