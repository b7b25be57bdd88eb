namespace Ppm.Simulation;

/// <summary>The declared races on one location within one outermost fork, and the paper's rules for them.</summary>
internal sealed class RacyCell(ulong region, History history)
{
    public Witnesses Readers;
    public Witnesses Writers;

    // The CAMs that have succeeded, by address and the value that they expected.
    private Dictionary<(long Address, long Value), CapsuleRecord>? cams;

    // The latest racy write, the latest before it with another value, and two such that were parallel.
    private Store? latest;
    private Store? replaced;
    private (Store One, Store Other)? clash;
    private bool holdsLatest;
    private Strand? published;

    public ulong Region { get; } = region;

    public void Check(CapsuleRecord capsule, Trace trace, in Access access, bool writes)
    {
        var (array, thread) = (trace.Arrays[access.Array], capsule.Thread);
        if (access.Op != Op.RacyWrite)
        {
            capsule.Seen = thread.Strand = Strand.Union(thread.Strand, published);
        }

        if (!writes)
        {
            CheckRead(capsule, array, access);
            Readers.Add(capsule);
            return;
        }

        long value = Bits(trace.NewOf(access));
        if (cams?.GetValueOrDefault((access.Address, value)) is { } cam && cam.RacesWith(capsule))
        {
            throw Violations.RevertedCam(
                array.ElementAt(access.Address), UseOf(cam, access, writes: true), history.UseOf(capsule, access));
        }

        if (access.IsCam)
        {
            CheckCam(capsule, array, access);
            (cams ??= [])[(access.Address, Bits(trace.ExpectedOf(access)))] = capsule;
        }
        else
        {
            CheckWrite(new(capsule, access.Address, value) { Reader = Readers.RacingWith(capsule) }, array, access);
        }

        holdsLatest = !access.IsCam;
        Writers.Add(capsule);
        long time = history.Tick();
        capsule.StoreTime = Math.Min(capsule.StoreTime, time);
        published = Strand.OfStore(thread, time);
    }

    private static long Bits(ReadOnlySpan<byte> value)
    {
        Span<byte> word = stackalloc byte[8];
        value.CopyTo(word);
        return BitConverter.ToInt64(word);
    }

    private void CheckRead(CapsuleRecord reader, Allocation array, in Access access)
    {
        if (clash is var (one, other) && (one.Writer.RacesWith(reader) || other.Writer.RacesWith(reader)))
        {
            throw MeetsBoth(array, access, one, other, reader);
        }

        if (latest is { Reader: null } && latest.Writer.RacesWith(reader))
        {
            latest.Reader = reader;
        }
    }

    private void CheckCam(CapsuleRecord capsule, Allocation array, in Access access)
    {
        if (holdsLatest && latest!.Address == access.Address && latest.Writer.RacesWith(capsule))
        {
            throw Violations.RacyWriteMeetsCam(
                array.ElementAt(access.Address), UseOf(latest.Writer, access, true), history.UseOf(capsule, access));
        }
    }

    // Writes of one value, as when several branches raise a flag, may race with each other and with reads.
    private void CheckWrite(Store store, Allocation array, in Access access)
    {
        replaced = latest is not null && latest.Value != store.Value ? latest : replaced;
        latest = store;
        if (replaced?.Writer.RacesWith(store.Writer) == true)
        {
            clash = (replaced, store);
            if ((store.Reader ?? replaced.Reader) is { } reader)
            {
                throw MeetsBoth(array, access, replaced, store, reader);
            }
        }
    }

    private PpmException MeetsBoth(Allocation array, in Access access, Store one, Store other, CapsuleRecord reader) =>
        Violations.RacyWriteMeetsBoth(
            array.ElementAt(access.Address),
            UseOf(one.Writer, access, writes: true),
            UseOf(other.Writer, access, writes: true),
            UseOf(reader, access, writes: false));

    private Use UseOf(CapsuleRecord capsule, in Access at, bool writes) =>
        history.UseOf(capsule, at.Address, at.End, writes);

    private sealed record Store(CapsuleRecord Writer, long Address, long Value)
    {
        /// <summary>A capsule whose racy read is parallel to it.</summary>
        public CapsuleRecord? Reader { get; set; }
    }
}
