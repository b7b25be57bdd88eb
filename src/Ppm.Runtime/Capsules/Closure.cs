using System.ComponentModel;
using System.Runtime.CompilerServices;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

/// <summary>The room that values take in a closure. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Closure
{
    /// <summary>The room of the range that starts the closure of a parallel loop's body.</summary>
    public const int RangeBytes = 24;

    /// <summary>The room of the record that starts the closure after a join.</summary>
    public const int JoinBytes = JoinRecord.Bytes;

    /// <summary>The room of a string in a result slot.</summary>
    public const int TextResultBytes = 8;

    /// <summary>The room of an unmanaged value: its size, padded to 8 bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SizeOf<T>() => (Unsafe.SizeOf<T>() + 7) & ~7;

    /// <summary>
    /// The room of a saved string. One that no closure can hold is refused when the closure is placed.
    /// </summary>
    public static int SizeOf(string? text) =>
        (int)Math.Min((8 + (2L * (text?.Length ?? 0)) + 7) & ~7L, ClosureHeader.MaxClosureBytes);

    /// <summary>The room of a saved exception.</summary>
    public static int SizeOf(Exception? exception) =>
        SizeOf(exception is null ? null : SavedException.Encode(exception));
}
