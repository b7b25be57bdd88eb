using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

/// <summary>Fills a closure or a result slot, value by value. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct ClosureWriter
{
    // An offset and not a shrinking span, so that the JIT makes each address a constant past the start.
    private readonly Span<byte> room;
    private int used;

    internal ClosureWriter(Span<byte> room) => this.room = room;

    /// <summary>Writes an unmanaged value. It is unconstrained so that nullable values fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put<T>(T value)
    {
        ClosureReader.RequireUnmanaged<T>();
        int offset = used;
        Skip(Closure.SizeOf<T>());
        Unsafe.WriteUnaligned(ref Unsafe.Add(ref MemoryMarshal.GetReference(room), offset), value);
    }

    /// <summary>Writes a string, which may be null.</summary>
    public void PutText(string? text)
    {
        Put<long>(text?.Length ?? -1);
        PutRest(MemoryMarshal.AsBytes(text.AsSpan()));
        Skip(Closure.SizeOf(text) - 8);
    }

    /// <summary>Writes an exception, which may be null.</summary>
    public void PutException(Exception? exception) =>
        PutText(exception is null ? null : SavedException.Encode(exception));

    /// <summary>Leaves room, such as a result slot, unwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Skip(int bytes)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)bytes, (uint)(room.Length - used), nameof(bytes));
        used += bytes;
    }

    internal readonly void PutRest(ReadOnlySpan<byte> bytes) => bytes.CopyTo(room[used..]);
}
