using System.Runtime.InteropServices;

namespace Ppm.Simulation;

/// <summary>
/// The rules that one capsule must keep by itself, checked on its trace before any of that is applied.
/// </summary>
internal sealed class CapsuleChecker(Arena arena, Prober prober, Granularity units)
{
    // By location, the index of the capsule's first access to it.
    private readonly Dictionary<long, int> firstAccesses = [];
    private readonly List<Change> changes = [];
    private readonly Overlay overlay = new(arena);
    private Uses[] usesOfArrays = new Uses[8];

    [Flags]
    private enum Uses : byte
    {
        None = 0,
        Read = 1,
        Write = 2,
        Span = 4,
        Racy = 8,
        Cas = 16,
        Zeroed = 32,
        New = 64,
    }

    public void Check(SimulatedProcessor processor, CapsuleRecord capsule)
    {
        var trace = processor.Trace;
        var all = Survey(trace);
        using var asBeforeTheAttempt = overlay.RollBack(trace, processor.Cursor);
        if (all.HasFlag(Uses.Read | Uses.Write))
        {
            CheckVisibleConflicts(processor);
        }

        // A [Commit] method may do anything, so it is run again only to tell of an error that is certain.
        bool mayProbe = !capsule.IsProbed && !capsule.Site.IsCommit && trace[trace.Count - 1].Op != Op.Await;
        capsule.IsProbed |= mayProbe;
        if (mayProbe && all.HasFlag(Uses.Cas))
        {
            CheckCasResult(processor);
        }

        if (all.HasFlag(Uses.Racy))
        {
            CheckShape(processor);
        }

        if (mayProbe && all.HasFlag(Uses.Span | Uses.Write))
        {
            CheckHiddenConflicts(processor, capsule.Rerun ?? Rerun.Of(processor));
        }
    }

    private Uses Survey(Trace trace)
    {
        if (usesOfArrays.Length < trace.Arrays.Count)
        {
            usesOfArrays = new Uses[2 * trace.Arrays.Count];
        }

        Array.Clear(usesOfArrays, 0, trace.Arrays.Count);
        var all = Uses.None;
        foreach (ref var access in trace.Accesses)
        {
            var uses = access.Op switch
            {
                Op.ElementRead => Uses.Read,
                Op.RacyRead => Uses.Read | Uses.Racy,
                Op.ReadSpan => units.AreBlocks ? Uses.Read : Uses.Span,
                Op.WriteSpan => units.AreBlocks ? Uses.Write | Uses.Span : Uses.Span,
                Op.ElementWrite or Op.SpanWrite => Uses.Write,
                Op.RacyWrite or Op.UserCam => Uses.Write | Uses.Racy,
                Op.UserCas => Uses.Write | Uses.Racy | Uses.Cas,
                Op.Allocate => trace.Arrays[access.Array].IsScratch ? Uses.New : Uses.New | Uses.Zeroed,
                _ => Uses.None,
            };
            usesOfArrays[access.Array] |= uses;
            all |= uses;
        }

        return all;
    }

    private void CheckVisibleConflicts(SimulatedProcessor processor)
    {
        var trace = processor.Trace;
        for (int index = 0; index < trace.Count; index++)
        {
            ref var access = ref trace[index];
            if (access.Op is Op.Allocate or Op.CoveredRead
                || !units.Covers(access)
                || (usesOfArrays[access.Array] & (Uses.Read | Uses.Write | Uses.Zeroed)) != (Uses.Read | Uses.Write))
            {
                continue;
            }

            var array = trace.Arrays[access.Array];
            for (var (unit, end) = units.Of(array, access.Address, access.End); unit < end; unit++)
            {
                long address = units.AddressOf(array, unit);
                ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    firstAccesses, address, out bool isKnown);
                first = isKnown ? first : index;
                if (access.Op >= Op.WriteSpan && trace[first].Op < Op.WriteSpan)
                {
                    throw Violations.Conflict(
                        units.Name(
                            array, unit), UseOf(processor, trace[first]), UseOf(processor, access), processor.Site!);
                }
            }
        }

        // Clearing takes time by the most that it ever held.
        bool isLarge = firstAccesses.Count > 1024;
        firstAccesses.Clear();
        if (isLarge)
        {
            firstAccesses.TrimExcess();
        }
    }

    // Reads through a span cannot be seen. So the capsule is restarted after all of its writes, and after half of them.
    private void CheckHiddenConflicts(SimulatedProcessor processor, Rerun rerun)
    {
        var trace = processor.Trace;
        changes.Clear();
        foreach (ref var write in trace.Accesses)
        {
            if (write.IsPlainWrite && (usesOfArrays[write.Array] & (Uses.Span | Uses.New)) == Uses.Span)
            {
                changes.Add(new(trace.Arrays[write.Array], write.Address, trace.Keep(write.New, write.Bytes)));
            }
        }

        ReadOnlySpan<Change> all = changes is [var only] ? [.. only.Elements()] : CollectionsMarshal.AsSpan(changes);
        if ((prober.FindCause(rerun, all, Comparing.Outcomes, trace)
            ?? prober.FindCause(rerun, all[..(all.Length / 2)], Comparing.Outcomes, trace)) is not { } cause)
        {
            return;
        }

        var touching = trace.Accesses.ToArray()
            .Where(access => access.IsUsers && access.Address <= cause.Address && cause.Address < access.End)
            .ToList();
        var read = touching.Find(access => access.Op is Op.CoveredRead or Op.ReadSpan) is { IsUsers: true } seen
            ? UseOf(processor, seen)
            : UseOf(processor, touching[0]) with { Op = Op.ReadSpan };
        throw Violations.Conflict(
            cause.Array.ElementAt(cause.Address),
            read,
            UseOf(processor, touching.Find(access => access.IsPlainWrite)),
            processor.Site!);
    }

    private void CheckCasResult(SimulatedProcessor processor)
    {
        if (prober.ReadsCasResult(Rerun.Of(processor)))
        {
            var cas = Array.Find(processor.Trace.Accesses.ToArray(), access => access.Op == Op.UserCas);
            throw Violations.CasResult(PlaceOf(processor, cas), UseOf(processor, cas).Line, processor.Site!);
        }
    }

    private void CheckShape(SimulatedProcessor processor)
    {
        var trace = processor.Trace;
        Access? earliest = null;
        foreach (ref var access in trace.Accesses)
        {
            if (access.IsRacy && earliest is { } first && !AreSafeTogether(first, access))
            {
                throw Violations.TwoRacyAccesses(
                    PlaceOf(processor, first),
                    UseOf(processor, first),
                    PlaceOf(processor, access),
                    UseOf(processor, access, isSecond: (first.Op, first.Address) == (access.Op, access.Address)));
            }

            earliest ??= access.IsRacy ? access : null;
        }

        // Beyond the paper's shapes, a CAM may be followed by its check, and a flag may be raised twice.
        bool AreSafeTogether(in Access first, in Access next) => first.Op switch
        {
            Op.RacyRead => next.Op == Op.RacyRead,
            Op.RacyWrite => (next.Op, next.Address) == (Op.RacyWrite, first.Address)
                && trace.NewOf(first).SequenceEqual(trace.NewOf(next)),
            _ => (next.Op, next.Address) == (Op.RacyRead, first.Address),
        };
    }

    private static string PlaceOf(SimulatedProcessor processor, in Access access) =>
        processor.Trace.Arrays[access.Array].ElementAt(access.Address);

    private Use UseOf(SimulatedProcessor processor, Access access, bool isSecond = false)
    {
        int found = 0;
        var rerun = Rerun.Of(processor);
        return new(access.Op, isSecond
            ? prober.LineOf(rerun, (op, start, _) => (op, start) == (access.Op, access.Address) && ++found == 2)
            : prober.LineOf(rerun, access));
    }
}
