using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

/// <summary>Reads a closure, value by value. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct ClosureReader
{
    private readonly ReadOnlySpan<byte> values;
    private int used;

    internal ClosureReader(ReadOnlySpan<byte> values) => this.values = values;

    internal readonly ReadOnlySpan<byte> Rest => values[used..];

    /// <summary>Reads an unmanaged value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Get<T>()
    {
        RequireUnmanaged<T>();
        int offset = used;
        Skip(Closure.SizeOf<T>());
        return Unsafe.ReadUnaligned<T>(ref Unsafe.Add(ref MemoryMarshal.GetReference(values), offset));
    }

    /// <summary>Reads a saved string, which may be null.</summary>
    public string? GetText()
    {
        long length = Get<long>();
        if (length == -1)
        {
            return null;
        }

        if ((ulong)length > (ulong)Rest.Length / 2)
        {
            ThrowTooShort();
        }

        string text = new(MemoryMarshal.Cast<byte, char>(Rest)[..(int)length]);
        Skip(Closure.SizeOf(text) - 8);
        return text;
    }

    /// <summary>Reads a saved exception, which may be null.</summary>
    public Exception? GetException() => GetText() is { } text ? SavedException.Decode(text) : null;

    /// <summary>Passes over values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Skip(int bytes)
    {
        if ((long)(uint)bytes + used > (uint)values.Length)
        {
            ThrowTooShort();
        }

        used += bytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void RequireUnmanaged<T>()
    {
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
        {
            ThrowManaged(typeof(T));
        }
    }

    [DoesNotReturn]
    private static void ThrowManaged(Type type) => throw new PpmException(
        $"A {type.Name} holds references, so it cannot live across a boundary. Use an unmanaged value or a string.");

    [DoesNotReturn]
    private static void ThrowTooShort() => throw PpmException.Damaged("a closure is shorter than its values");
}
