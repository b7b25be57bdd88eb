using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Ppm.Simulation;

/// <summary>The accesses that one attempt of a capsule makes, if it reads what its speculation has read.</summary>
internal sealed class Trace
{
    private Access[] accesses = new Access[32];
    private byte[] data = new byte[512];
    private int used;

    public int Count { get; set; }

    /// <summary>The user's arrays that the accesses refer to.</summary>
    public List<Allocation> Arrays { get; } = [];

    /// <summary>The arrays that the capsule has asked to free.</summary>
    public List<Allocation> Frees { get; } = [];

    /// <summary>Why the run stops when this attempt is complete, if it does.</summary>
    public ExceptionDispatchInfo? Failure { get; set; }

    /// <summary>A fault in the program that ended the speculation.</summary>
    public PpmException? Violation { get; set; }

    /// <summary>The line of the access that a probe was asked to find.</summary>
    public SourceLine? FoundLine { get; set; }

    public bool TouchesHeapLock { get; set; }

    public Span<Access> Accesses => accesses.AsSpan(0, Count);

    public int DataBytes => used;

    public ref Access this[int index] => ref accesses[index];

    public void Clear()
    {
        (Count, used, Failure, Violation, FoundLine, TouchesHeapLock) = (0, 0, null, null, null, false);
        Arrays.Clear();
        Frees.Clear();
    }

    public void Truncate(int count, int dataBytes) => (Count, used) = (count, dataBytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Access Add(Op op, long address, int bytes, int transfers, int array = 0)
    {
        if (Count == accesses.Length)
        {
            Array.Resize(ref accesses, Count * 2);
        }

        ref var access = ref accesses[Count++];
        access = new()
        {
            Op = op,
            Address = address,
            Bytes = bytes,
            Transfers = transfers,
            Array = array,
            Old = Access.NoData,
            New = Access.NoData,
        };
        return ref access;
    }

    /// <summary>
    /// Room for a value. A reference into earlier room stays readable, since the GC keeps the old array.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Reserve(int bytes)
    {
        int offset = used;
        long end = (offset + (long)bytes + 7) & ~7L;
        if (end > data.Length)
        {
            Array.Resize(ref data, checked((int)Math.Max(end, Math.Min(2L * data.Length, Array.MaxLength))));
        }

        used = (int)end;
        return offset;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Store(ReadOnlySpan<byte> value)
    {
        int offset = Reserve(value.Length);
        Copy(value, Data(offset, value.Length));
        return offset;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Store(long value)
    {
        int offset = Reserve(8);
        MemoryMarshal.Write(Data(offset, 8), value);
        return offset;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Data(int offset, int bytes) => data.AsSpan(offset, bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> OldOf(in Access access) => Data(access.Old, access.Bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> NewOf(in Access access) => Data(access.New, access.Bytes);

    public Span<byte> ExpectedOf(in Access cam) => Data(cam.New + 8, cam.Bytes);

    /// <summary>A value that stays valid until the trace is cleared.</summary>
    public ReadOnlyMemory<byte> Keep(int offset, int bytes) => data.AsMemory(offset, bytes);

    /// <summary>Whether a CAM has found what it expects.</summary>
    public bool Succeeds(in Access cam) => OldOf(cam).SequenceEqual(ExpectedOf(cam));

    /// <summary>Becomes a copy of another trace.</summary>
    public void CopyFrom(Trace other)
    {
        Clear();
        if (accesses.Length < other.Count)
        {
            accesses = new Access[other.accesses.Length];
        }

        other.Accesses.CopyTo(accesses);
        Store(other.data.AsSpan(0, other.used));
        Arrays.AddRange(other.Arrays);
        Frees.AddRange(other.Frees);
        (Count, Failure, Violation, TouchesHeapLock) =
            (other.Count, other.Failure, other.Violation, other.TouchesHeapLock);
    }

    /// <summary>
    /// What the first accesses were answered, in order: with it, the capsule can be made to repeat them.
    /// </summary>
    public byte[] Answers(int count)
    {
        int bytes = 0;
        foreach (ref var access in Accesses[..count])
        {
            bytes += access.IsAnswered ? access.Bytes : 0;
        }

        byte[] answers = new byte[bytes];
        var rest = answers.AsSpan();
        foreach (ref var access in Accesses[..count])
        {
            if (access.IsAnswered)
            {
                OldOf(access).CopyTo(rest);
                rest = rest[access.Bytes..];
            }
        }

        return answers;
    }

    /// <summary>Copies a value, without a call if it is one word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(ReadOnlySpan<byte> source, Span<byte> target)
    {
        if (source.Length == 8)
        {
            MemoryMarshal.Write(target, MemoryMarshal.Read<long>(source));
        }
        else
        {
            source.CopyTo(target);
        }
    }
}
