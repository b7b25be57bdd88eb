namespace Ppm.Simulation;

/// <summary>Finds what a capsule writes through its spans, by comparing their bytes with a saved copy.</summary>
internal sealed class SpanWatch(Arena arena, int blockBytes)
{
    // Disjoint, and in order of address.
    private readonly List<Watched> ranges = [];
    private byte[] saved = [];
    private int unpaidBlocks;
    private long lastPaidBlock;

    public int SavedBytes { get; private set; }

    public bool IsEmpty => ranges.Count == 0;

    public void Clear()
    {
        ranges.Clear();
        (SavedBytes, unpaidBlocks, lastPaidBlock) = (0, 0, -1);
    }

    /// <summary>Watches those bytes of a new span that no earlier span covers.</summary>
    public void Add(long start, long end, int array, int blocks)
    {
        unpaidBlocks += blocks;
        for (int index = FirstEndingAfter(start); start < end; start = ranges[index++].End)
        {
            long gapEnd = index < ranges.Count ? Math.Min(end, ranges[index].Start) : end;
            if (start < gapEnd)
            {
                ranges.Insert(index, new(start, gapEnd, Save(start, (int)(gapEnd - start)), array));
            }
        }
    }

    /// <summary>Records what was written to an element so far, if a span covers it.</summary>
    public bool TryFlush(Trace trace, long address, int bytes)
    {
        if (Covering(address) is not { } range)
        {
            return false;
        }

        Flush(trace, range, address, address + bytes);
        return true;
    }

    public void FlushAll(Trace trace)
    {
        foreach (var range in ranges)
        {
            Flush(trace, range, range.Start, range.End);
        }
    }

    /// <summary>Charges for the blocks of the spans that no write has paid for.</summary>
    public void PayRest(Trace trace)
    {
        if (unpaidBlocks > 0)
        {
            trace.Add(Op.Pay, 0, 0, unpaidBlocks);
            unpaidBlocks = 0;
        }
    }

    /// <summary>Notes a write that is in the trace already, and so is not a span's.</summary>
    public void Ignore(long address, int bytes)
    {
        if (Covering(address) is { } range)
        {
            arena.Bytes(address, bytes).CopyTo(SavedOf(range, address, bytes));
        }
    }

    private void Flush(Trace trace, Watched range, long start, long end)
    {
        int size = trace.Arrays[range.Array].Element.Bytes;
        var now = arena.Bytes(start, (int)(end - start));
        var before = SavedOf(range, start, now.Length);
        for (int to = 0; ;)
        {
            int from = to + now[to..].CommonPrefixLength(before[to..]);
            if (from == now.Length)
            {
                return;
            }

            // Only changed elements are written back: a parallel branch may own the others.
            from -= from % size;
            to = from + size;
            while (to < now.Length && !now.Slice(to, size).SequenceEqual(before.Slice(to, size)))
            {
                to += size;
            }

            Record(trace, range.Array, start + from, before[from..to], now[from..to]);
            now[from..to].CopyTo(before[from..to]);
        }
    }

    private void Record(Trace trace, int array, long address, ReadOnlySpan<byte> before, ReadOnlySpan<byte> now)
    {
        int old = trace.Store(before), written = trace.Store(now);
        for (int done = 0, bytes; done < now.Length; done += bytes)
        {
            long block = (address + done) & -(long)blockBytes;
            bytes = (int)Math.Min(now.Length - done, block + blockBytes - address - done);
            int transfers = block != lastPaidBlock && unpaidBlocks > 0 ? 1 : 0;
            (unpaidBlocks, lastPaidBlock) = (unpaidBlocks - transfers, block);
            ref var write = ref trace.Add(Op.SpanWrite, address + done, bytes, transfers, array);
            (write.Old, write.New, write.NeedsUndoing) = (old + done, written + done, true);
        }
    }

    private Watched? Covering(long address) =>
        FirstEndingAfter(address) is var index && index < ranges.Count && ranges[index].Start <= address
            ? ranges[index]
            : null;

    private int FirstEndingAfter(long address)
    {
        int low = 0;
        for (int high = ranges.Count; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = ranges[middle].End > address ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private int Save(long address, int bytes)
    {
        if (SavedBytes + bytes > saved.Length)
        {
            Array.Resize(ref saved, Math.Max(SavedBytes + bytes, 2 * SavedBytes));
        }

        arena.Bytes(address, bytes).CopyTo(saved.AsSpan(SavedBytes));
        SavedBytes += bytes;
        return SavedBytes - bytes;
    }

    private Span<byte> SavedOf(Watched range, long address, int bytes) =>
        saved.AsSpan(range.Saved + (int)(address - range.Start), bytes);

    private readonly record struct Watched(long Start, long End, int Saved, int Array);
}
