using System.Runtime.InteropServices;

namespace Ppm.Simulation;

/// <summary>
/// A change to the user's data. With no writer, it is the end of an array, whose room may then be reused.
/// </summary>
internal readonly record struct LoggedWrite(
    CapsuleRecord? Writer, Allocation Array, long Address, int Bytes, int Old, int New);

/// <summary>
/// The changes to the user's data since the outermost fork, and the capsules that were completed meanwhile. With them,
/// a past capsule can be run again on the memory that it had.
/// </summary>
internal sealed class History(Arena arena, Prober prober)
{
    private const long MaxBytes = 128 << 20;
    private const int BytesPerWrite = 48;
    private const int BytesPerCapsule = 400;

    private readonly List<LoggedWrite> writes = [];
    private readonly List<CapsuleRecord> capsules = [];
    private readonly HashSet<Allocation> arrays = [];
    private readonly Trace values = new();
    private readonly Overlay past = new(arena);
    private int? rewoundTo;
    private long answerBytes;
    private long clock;

    public ReadOnlySpan<LoggedWrite> Writes => CollectionsMarshal.AsSpan(writes);

    public bool IsFull =>
        values.DataBytes + answerBytes + ((long)writes.Count * BytesPerWrite) + ((long)capsules.Count * BytesPerCapsule)
            > MaxBytes;

    public long Tick() => ++clock;

    public ReadOnlyMemory<byte> Value(int offset, int bytes) => values.Keep(offset, bytes);

    /// <summary>Whether an access that is about to be applied will change the memory.</summary>
    public bool WouldChange(Trace trace, in Access access) =>
        access.New != Access.NoData
        && arena.Bytes(access.Address, access.Bytes) is var now
        && !now.SequenceEqual(trace.NewOf(access))
        && (!access.IsCam || now.SequenceEqual(trace.ExpectedOf(access)));

    public void Log(CapsuleRecord writer, Trace trace, in Access access)
    {
        if (WouldChange(trace, access))
        {
            int old = values.Store(arena.Bytes(access.Address, access.Bytes));
            int written = values.Store(trace.NewOf(access));
            writes.Add(new(writer, trace.Arrays[access.Array], access.Address, access.Bytes, old, written));
        }
    }

    public void LogFree(Allocation array)
    {
        if (arrays.Contains(array) && array.Bytes <= MaxBytes && !IsFull)
        {
            int old = values.Store(arena.Bytes(array.Address, (int)array.Bytes));
            writes.Add(new(Writer: null, array, array.Address, (int)array.Bytes, old, Access.NoData));
        }
    }

    public void Complete(CapsuleRecord capsule)
    {
        (capsule.End, capsule.Position) = (Tick(), writes.Count);
        capsules.Add(capsule);
        answerBytes += capsule.Rerun!.Speculation.Answers!.Length;
        foreach (var array in capsule.Rerun.Probe.Arrays)
        {
            arrays.Add(array);
        }
    }

    /// <summary>Shows the memory as it was when a capsule was completed, until <see cref="Restore"/>.</summary>
    public void Rewind(CapsuleRecord capsule)
    {
        if (capsule.Position > rewoundTo)
        {
            Restore();
        }

        for (rewoundTo ??= writes.Count; rewoundTo > capsule.Position; rewoundTo--)
        {
            var write = writes[rewoundTo.Value - 1];
            values.Data(write.Old, write.Bytes).CopyTo(past.Borrow(write.Address, write.Bytes));
        }
    }

    public void Restore()
    {
        past.GiveBack(0);
        rewoundTo = null;
    }

    public void Clear()
    {
        foreach (var capsule in capsules)
        {
            capsule.Rerun = null;
        }

        writes.Clear();
        capsules.Clear();
        arrays.Clear();
        values.Clear();
        answerBytes = 0;
    }

    /// <summary>An access of the capsule's current attempt.</summary>
    public Use UseOf(CapsuleRecord capsule, in Access access) => new(access.Op, prober.LineOf(capsule.Rerun!, access));

    /// <summary>
    /// A capsule's first read or write within a range. Taking a span counts only if there is no other.
    /// </summary>
    public Use UseOf(CapsuleRecord capsule, long from, long to, bool writes)
    {
        var use = new Use(writes ? Op.ElementWrite : Op.ElementRead, capsule.Site.Line);
        if (capsule.Rerun is not { } rerun || (capsule.Site.IsCommit && capsule.HasEnded))
        {
            return use;
        }

        Op[][] choices = writes
            ? [[Op.ElementWrite, Op.RacyWrite, Op.UserCam, Op.UserCas], [Op.WriteSpan]]
            : [[Op.ElementRead, Op.RacyRead], [Op.UserCam, Op.UserCas], [Op.ReadSpan], [Op.WriteSpan]];
        Op? found = null;
        Rewind(capsule);
        for (int choice = 0; found is null && choice < choices.Length; choice++)
        {
            var line = prober.LineOf(rerun, (op, start, end) =>
                (found = choices[choice].Contains(op) && start < to && from < end ? op : null) is not null);
            use = found is { } op ? new(op, line) : use;
        }

        Restore();
        return use;
    }
}
