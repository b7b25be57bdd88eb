using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

/// <summary>Fills a closure or a result slot, value by value. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct ClosureWriter
{
    private Span<byte> rest;

    internal ClosureWriter(Span<byte> room) => rest = room;

    /// <summary>Writes an unmanaged value. It is unconstrained so that nullable values fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put<T>(T value)
    {
        ClosureReader.RequireUnmanaged<T>();
        ref byte target = ref MemoryMarshal.GetReference(rest);
        Skip(Closure.SizeOf<T>());
        Unsafe.WriteUnaligned(ref target, value);
    }

    /// <summary>Writes a string, which may be null.</summary>
    public void PutText(string? text)
    {
        Put<long>(text?.Length ?? -1);
        MemoryMarshal.AsBytes(text.AsSpan()).CopyTo(rest);
        Skip(Closure.SizeOf(text) - 8);
    }

    /// <summary>Writes an exception, which may be null.</summary>
    public void PutException(Exception? exception) =>
        PutText(exception is null ? null : SavedException.Encode(exception));

    /// <summary>Leaves room, such as a result slot, unwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Skip(int bytes) => rest = rest[bytes..];

    internal readonly void PutRest(ReadOnlySpan<byte> bytes) => bytes.CopyTo(rest);
}
