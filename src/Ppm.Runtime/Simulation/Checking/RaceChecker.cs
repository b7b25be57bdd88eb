namespace Ppm.Simulation;

/// <summary>Who has touched one location.</summary>
internal struct Shadow
{
    public CapsuleRecord? Writer;
    public Witnesses Readers;
    public RacyCell? Racy;
}

/// <summary>
/// Finds races between the accesses that traces show. It asks whether forks and joins order two accesses, and not which
/// came first, so every schedule finds the same races.
/// </summary>
internal sealed class RaceChecker(History history, Granularity units)
{
    /// <summary>Checks and notes an access that is about to be applied.</summary>
    public void Check(CapsuleRecord capsule, Trace trace, in Access access)
    {
        var array = trace.Arrays[access.Array];
        var shadows = array.Shadows ??= new(units.Of(array, array.Address, array.Address + array.Bytes).End);
        bool writes = access.IsCam ? history.WouldChange(trace, access) : access.Op >= Op.WriteSpan;
        for (var (unit, end) = units.Of(array, access.Address, access.End); unit < end; unit++)
        {
            ref var shadow = ref shadows[unit];
            if (Rival(ref shadow, capsule, writes, access.IsRacy) is var (rival, rivalWrites))
            {
                throw Race(array, unit, rival, rivalWrites, history.UseOf(capsule, access));
            }

            if (access.IsRacy)
            {
                if (shadow.Racy?.Region != capsule.Thread.Region)
                {
                    shadow.Racy = new(capsule.Thread.Region, history);
                }

                shadow.Racy.Check(capsule, trace, access, writes);
            }
            else if (writes)
            {
                shadow.Writer = capsule;
            }
            else
            {
                shadow.Readers.Add(capsule);
            }
        }
    }

    /// <summary>Freeing an array writes all of it.</summary>
    public void CheckFree(CapsuleRecord capsule, Allocation array)
    {
        long end = units.Of(array, array.Address, array.Address + array.Bytes).End;
        for (long start = 0; array.Shadows is { } shadows && start < end; start = shadows.NextPage(start))
        {
            var page = shadows.Used(start, end);
            for (int index = 0; index < page.Length; index++)
            {
                if (Rival(ref page[index], capsule, writes: true, isRacy: false) is var (rival, rivalWrites))
                {
                    var free = new Access { Op = Op.Pay, Address = array.Address };
                    throw Race(array, start + index, rival, rivalWrites, history.UseOf(capsule, free));
                }
            }
        }
    }

    private static (CapsuleRecord, bool Writes)? Rival(
        ref Shadow shadow, CapsuleRecord capsule, bool writes, bool isRacy)
    {
        var racy = isRacy ? null : shadow.Racy;
        var writer = shadow.Writer?.RacesWith(capsule) == true ? shadow.Writer : racy?.Writers.RacingWith(capsule);
        var reader = writes ? shadow.Readers.RacingWith(capsule) ?? racy?.Readers.RacingWith(capsule) : null;
        return writer is not null ? (writer, true) : reader is not null ? (reader, false) : null;
    }

    private PpmException Race(Allocation array, long unit, CapsuleRecord rival, bool rivalWrites, Use use) =>
        Violations.Race(
            units.Name(array, unit),
            history.UseOf(rival, units.AddressOf(array, unit), units.AddressOf(array, unit + 1), rivalWrites),
            use);
}
