using System.Runtime.InteropServices;

namespace Ppm.Capsules;

/// <summary>
/// An exception as a string, so that it can live across a boundary: the handler that was found for it, an id under
/// which this process keeps the object, and its <see cref="ExceptionImage"/> for any other process.
/// </summary>
internal static class SavedException
{
    public const int HandlerOffset = 0;
    public const int IdOffset = 8;
    public const int IdBytes = 16;

    private const int HeaderBytes = IdOffset + IdBytes;

    public static string Encode(Exception exception)
    {
        var (thrown, handler) = exception is UnwindingException unwinding
            ? (unwinding.Thrown, unwinding.Handler)
            : (exception, default);
        var image = ExceptionImage.Of(thrown);
        var bytes = new byte[(HeaderBytes + image.Length + 1) & ~1];
        MemoryMarshal.Write(bytes.AsSpan(HandlerOffset), handler);
        MemoryMarshal.Write(bytes.AsSpan(IdOffset), LiveExceptions.Keep(thrown, image));
        image.CopyTo(bytes, HeaderBytes);
        return new(MemoryMarshal.Cast<byte, char>(bytes));
    }

    /// <summary>The exception; inside an <see cref="UnwindingException"/> if its handler is known.</summary>
    public static Exception Decode(string text)
    {
        var bytes = MemoryMarshal.AsBytes(text.AsSpan());
        if (bytes.Length < HeaderBytes)
        {
            throw PpmException.Damaged("a saved exception is cut short");
        }

        var id = MemoryMarshal.Read<Guid>(bytes[IdOffset..]);
        var thrown = LiveExceptions.Find(id)
            ?? LiveExceptions.Keep(ExceptionImage.Rebuild(bytes[HeaderBytes..].ToArray()), id);
        var handler = MemoryMarshal.Read<Handler>(bytes[HandlerOffset..]);
        return handler.IsKnown ? new UnwindingException(thrown, handler) : thrown;
    }
}
