using System.Runtime.CompilerServices;

namespace Ppm.Capsules;

/// <summary>The fields of <see cref="Exception"/> that only a constructor or a throw can set.</summary>
internal static class ExceptionFields
{
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_message")]
    public static extern ref string? Message(Exception exception);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_innerException")]
    public static extern ref Exception? Inner(Exception exception);

    /// <summary>What <see cref="Exception.StackTrace"/> shows before the frames of the latest throw.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_remoteStackTraceString")]
    public static extern ref string? EarlierTrace(Exception exception);
}
