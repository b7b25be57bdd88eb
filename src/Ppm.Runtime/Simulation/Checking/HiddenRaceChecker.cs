using System.Runtime.InteropServices;

namespace Ppm.Simulation;

/// <summary>
/// Finds the races that no trace shows: reads through a span, and racy reads that decide where a capsule writes. Where
/// a parallel branch has written what a capsule may have read, the capsule is run again as if they had come in the
/// other order. Writes to one element are ordered, or reported already, so only the two nearest in time can be
/// parallel.
/// </summary>
internal sealed class HiddenRaceChecker(History history, Prober prober)
{
    private readonly List<Watch> watches = [];
    private readonly Dictionary<Allocation, Pages<Neighbours>?> arrays = [];
    private readonly Stack<int> overwritten = new();
    private readonly List<Change> changes = [];

    /// <summary>Notes the spans and racy reads of a capsule that has just been completed.</summary>
    public void Add(CapsuleRecord capsule, Trace trace)
    {
        foreach (ref var access in capsule.Site.IsCommit ? [] : trace.Accesses)
        {
            if (access is { Op: Op.ReadSpan or Op.WriteSpan or Op.RacyRead, Bytes: > 0 })
            {
                var watch = new Watch(capsule, trace.Arrays[access.Array], access.Address, access.End, access.IsRacy);
                if (watches.Count == 0 || watches[^1] != watch)
                {
                    watches.Add(watch);
                    arrays.TryAdd(watch.Array, null);
                }
            }
        }
    }

    /// <summary>Checks all that was added against the history, newest first, and forgets it.</summary>
    public void Check()
    {
        if (watches.Count == 0)
        {
            return;
        }

        try
        {
            int position = 0;
            while (position < history.Writes.Length)
            {
                Pass(position++, isForward: true);
            }

            for (int end = watches.Count, start; end > 0; end = start)
            {
                var capsule = watches[end - 1].Capsule;
                start = watches.FindLastIndex(end - 1, watch => watch.Capsule != capsule) + 1;
                while (position > capsule.Position)
                {
                    Pass(--position, isForward: false);
                }

                CheckCapsule(CollectionsMarshal.AsSpan(watches)[start..end]);
            }
        }
        finally
        {
            history.Restore();
            watches.Clear();
            arrays.Clear();
            overwritten.Clear();
        }
    }

    // Moves the point in time, around which the neighbours lie, over one write.
    private void Pass(int position, bool isForward)
    {
        var write = history.Writes[position];
        if (write.Writer is null || !arrays.TryGetValue(write.Array, out var elements))
        {
            return;
        }

        elements ??= arrays[write.Array] = new(write.Array.Handle.Length);
        var (first, end) = default(Granularity).Of(write.Array, write.Address, write.Address + write.Bytes);
        for (long step = 0; step < end - first; step++)
        {
            if (isForward)
            {
                ref var element = ref elements[first + step];
                overwritten.Push(element.Before);
                element.Before = position + 1;
            }
            else
            {
                elements[end - 1 - step] = new(overwritten.Pop(), position + 1);
            }
        }
    }

    private void CheckCapsule(ReadOnlySpan<Watch> ranges)
    {
        var capsule = ranges[0].Capsule;
        foreach (var (isRacy, isLater) in (ReadOnlySpan<(bool, bool)>)[(
            false, false), (false, true), (true, false), (true, true)])
        {
            changes.Clear();
            foreach (var range in ranges)
            {
                if (range.IsRacy == isRacy && arrays[range.Array] is { } elements)
                {
                    Reorder(range, elements, isLater);
                }
            }

            if (changes.Count == 0)
            {
                continue;
            }

            history.Rewind(capsule);
            var comparing = isRacy ? Comparing.Places : Comparing.Effects;
            if (prober.FindCause(capsule.Rerun!, CollectionsMarshal.AsSpan(changes), comparing) is { } cause)
            {
                string place = cause.Array.ElementAt(cause.Address);
                var read = history.UseOf(capsule, cause.Address, cause.Address + 1, writes: false);
                var write = history.UseOf(cause.Writer!, cause.Address, cause.Address + 1, writes: true);
                throw isRacy ? Violations.RacyReadDecides(place, read, write) : Violations.Race(place, read, write);
            }
        }
    }

    // Lists the changes that undo the parallel writes just before the capsule, or make those just after it.
    private void Reorder(Watch range, Pages<Neighbours> elements, bool isLater)
    {
        var (start, end) = default(Granularity).Of(range.Array, range.Start, range.End);
        for (; start < end; start = elements.NextPage(start))
        {
            var page = elements.Used(start, end);
            for (int index = 0, run; index < page.Length; index += run)
            {
                int number = page[index].Nearest(isLater);
                for (run = 1; index + run < page.Length && page[index + run].Nearest(isLater) == number;)
                {
                    run++;
                }

                if (number != 0 && history.Writes[number - 1] is var write && IsParallel(range, write.Writer!, isLater))
                {
                    long from = Math.Max(write.Address, range.Array.AddressOf(start + index));
                    long to = Math.Min(write.Address + write.Bytes, range.Array.AddressOf(start + index + run));
                    int offset = (isLater ? write.New : write.Old) + (int)(from - write.Address);
                    changes.Add(
                        new(range.Array, from, history.Value(offset, (int)(to - from))) { Writer = write.Writer });
                }
            }
        }
    }

    private static bool IsParallel(Watch range, CapsuleRecord writer, bool isLater) =>
        isLater ? range.Capsule.RacesWith(writer)
        : !range.IsRacy ? writer.RacesWith(range.Capsule)
        : writer.Thread.IsParallelTo(range.Capsule.Thread)
            && range.Capsule.SeenAtStart?.Follows(writer.Thread, Math.Min(writer.StoreTime, writer.End)) != true;

    private readonly record struct Watch(CapsuleRecord Capsule, Allocation Array, long Start, long End, bool IsRacy);

    /// <summary>The writes to an element just before and after a point in time, numbered from 1.</summary>
    private record struct Neighbours(int Before, int After)
    {
        public readonly int Nearest(bool isLater) => isLater ? After : Before;
    }
}
