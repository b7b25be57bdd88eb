using System.Runtime.InteropServices;

namespace Ppm.Simulation;

/// <summary>A capsule that can be run again: the runtime's own reads get the answers that they had.</summary>
internal sealed record Rerun(Speculation Speculation, Probe Probe)
{
    public static Rerun Of(SimulatedProcessor processor) => new(
        processor.Attempt with { Answers = processor.Trace.Answers(processor.Trace.Count) },
        new(MaxAccesses: (8 * processor.Trace.Count) + (1 << 16), [.. processor.Trace.Arrays]));
}

/// <summary>Other bytes for a place in an array, which some schedule or fault could have put there.</summary>
internal readonly record struct Change(Allocation Array, long Address, ReadOnlyMemory<byte> Value)
{
    /// <summary>The capsule whose write this is, or undoes.</summary>
    public CapsuleRecord? Writer { get; init; }

    public IEnumerable<Change> Elements()
    {
        for (long address = Address, end; address < Address + Value.Length; address = end)
        {
            end = Math.Min(Address + Value.Length, Array.AddressOf(Array.IndexOf(address) + 1));
            yield return this with { Address = address, Value = Value[(int)(address - Address)..(int)(end - Address)] };
        }
    }
}

/// <summary>What a probe compares between two runs of a capsule.</summary>
internal enum Comparing
{
    /// <summary>The memory that they leave.</summary>
    Outcomes,

    /// <summary>What they change.</summary>
    Effects,

    /// <summary>Where they write.</summary>
    Places,
}

/// <summary>
/// Answers what no trace shows, by running a capsule again on changed memory and undoing all of that.
/// </summary>
internal sealed class Prober(SimulatedMemory memory)
{
    private readonly Overlay overlay = new(memory.Arena);
    private readonly Trace trace = new();

    /// <summary>The line of the first access for which a test of its kind, start and end holds.</summary>
    public SourceLine LineOf(Rerun rerun, Func<Op, long, long, bool> seeks)
    {
        memory.Recorder.Record(trace, rerun.Speculation with { Probe = rerun.Probe with { Seeks = seeks } });
        return trace.FoundLine ?? rerun.Speculation.Site!.Line;
    }

    /// <summary>The line of the first access of a trace that has this one's kind and start.</summary>
    public SourceLine LineOf(Rerun rerun, Access access) => LineOf(rerun, (op, start, end) => access.Op == Op.SpanWrite
        ? op == Op.WriteSpan && start <= access.Address && access.Address < end
        : op == (access.Op == Op.CoveredRead ? Op.ElementRead : access.Op) && start == access.Address);

    /// <summary>Whether the capsule acts on the result of a Cas.</summary>
    public bool ReadsCasResult(Rerun rerun) => Differ(
        () => Run(rerun, [], Comparing.Effects),
        () => Run(rerun with { Probe = rerun.Probe with { InvertsCas = true } }, [], Comparing.Effects));

    /// <summary>The element, if any, whose change makes the capsule do something else.</summary>
    /// <param name="rerun">The capsule.</param>
    /// <param name="changes">The changes, which are made in order.</param>
    /// <param name="comparing">What counts as something else.</param>
    /// <param name="unchanged">The capsule's trace without the changes, if it is at hand.</param>
    public Change? FindCause(Rerun rerun, ReadOnlySpan<Change> changes, Comparing comparing, Trace? unchanged = null)
    {
        if (changes.IsEmpty
            || Run(rerun, changes, comparing)
                == (unchanged is null ? Run(rerun, [], comparing) : Digest.Of(unchanged, comparing)))
        {
            return null;
        }

        Change[] elements = [.. changes.ToArray().SelectMany(change => change.Elements())];
        if (!Matters(elements.Length))
        {
            return null;
        }

        int harmless = 0;
        for (int harmful = elements.Length; harmful - harmless > 1;)
        {
            int middle = (harmless + harmful) / 2;
            (harmless, harmful) = Matters(middle) ? (harmless, middle) : (middle, harmful);
        }

        return elements[harmless];

        bool Matters(int count) =>
            Differ(() => Run(rerun, [], comparing), () => Run(rerun, elements.AsSpan(0, count), comparing));
    }

    // A part that differs even between equal runs, as a saved exception or a clock does, shows nothing.
    private static bool Differ(Func<Digest> control, Func<Digest> probe)
    {
        var (first, second, third, fourth) = (control(), probe(), control(), probe());
        return (first.Data == third.Data && second.Data != first.Data && fourth.Data != first.Data)
            || (first.Rest == third.Rest && second.Rest != first.Rest && fourth.Rest != first.Rest);
    }

    private Digest Run(Rerun rerun, ReadOnlySpan<Change> changes, Comparing comparing)
    {
        ulong changed = 0;
        using (overlay.Lend())
        {
            foreach (var (_, address, value) in changes)
            {
                var target = overlay.Borrow(address, value.Length);
                changed += Digest.Weigh(address, value.Span) - Digest.Weigh(address, target);
                value.Span.CopyTo(target);
            }

            var probe = comparing == Comparing.Places ? rerun.Probe with { RereadsRacy = true } : rerun.Probe;
            memory.Recorder.Record(trace, rerun.Speculation with { Probe = probe });
        }

        var digest = Digest.Of(trace, comparing);
        return comparing == Comparing.Outcomes ? digest with { Data = digest.Data + changed } : digest;
    }

    /// <summary>Hashes of what a trace does to the user's data, and of all else that it writes.</summary>
    private readonly record struct Digest(ulong Data, ulong Rest)
    {
        public static Digest Of(Trace trace, Comparing comparing)
        {
            if (comparing == Comparing.Places)
            {
                return new(PlacesOf(trace), 0);
            }

            ulong data = 0, rest = trace.Violation is null && trace.Failure is null ? 0UL : 1;
            foreach (ref var access in trace.Accesses)
            {
                if (access.IsPlainWrite)
                {
                    data += Weigh(access.Address, trace.NewOf(access)) - Weigh(access.Address, trace.OldOf(access));
                }
                else if (access.New != Access.NoData)
                {
                    rest = Dice.Mix(Dice.Mix(rest, access.Address), trace.NewOf(access));
                }
            }

            return new(data, rest);
        }

        /// <summary>
        /// A sum that is linear in the bytes, so that it does not matter in which pieces they are written.
        /// </summary>
        public static ulong Weigh(long address, ReadOnlySpan<byte> bytes)
        {
            ulong sum = 0;
            for (int index = 0; index < bytes.Length;)
            {
                long at = address + index;
                bool isWhole = (at & 3) == 0 && index + 4 <= bytes.Length;
                uint value = isWhole
                    ? MemoryMarshal.Read<uint>(bytes[index..])
                    : (uint)bytes[index] << (8 * (int)(at & 3));
                sum += (Dice.Mix((ulong)at >> 2) | 1) * value;
                index += isWhole ? 4 : 1;
            }

            return sum;
        }

        private static ulong PlacesOf(Trace trace)
        {
            HashSet<ulong> places = [];
            HashSet<int> newArrays = [];
            foreach (ref var access in trace.Accesses)
            {
                if (access.Op == Op.Allocate)
                {
                    newArrays.Add(access.Array);
                }
                else if (access.Op is >= Op.WriteSpan and not Op.SpanWrite && !newArrays.Contains(access.Array))
                {
                    places.Add(Dice.Mix((ulong)access.Address, access.Bytes));
                }
            }

            return places.Aggregate(0UL, (sum, place) => sum + place);
        }
    }
}
