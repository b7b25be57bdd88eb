namespace Ppm.Analysis.Effects;

/// <summary>A pair of accesses that is wrong on the given arrays, or would be if a caller made them the same.</summary>
/// <param name="Site">The step of the later access.</param>
/// <param name="Other">The step of the earlier or parallel one.</param>
internal sealed record Clash(Hazard Hazard, Atom FirstRoot, Atom SecondRoot, Step Site, Step Other)
{
    public bool IsCertain => Overlap.IsCertain(FirstRoot, SecondRoot);
}

/// <summary>Whether a clash at this step on these arrays would tell anything new, and so is worth a proof.</summary>
internal delegate bool Interest(Step site, HazardKind kind, Atom first, Atom second);

/// <summary>
/// Finds write-after-read conflicts. The proofs are kept, since the planner asks again for each commit it tries.
/// </summary>
internal sealed class ConflictCheck(CapsuleGraph graph, Trace trace)
{
    private readonly List<Atom> readRoots =
        [.. trace.Steps.Where(step => step.LocalAccess?.Reads == true).SelectMany(step => step.Access!.Roots)
            .Distinct()];

    private readonly Dictionary<Earlier, Access> earlierAccesses = [];
    private readonly Dictionary<(Earlier, Step, Atom, Atom), bool> meetings = [];
    private readonly Dictionary<(Step, Atom), bool> writtenFirst = [];

    /// <summary>To be called when the commits have changed.</summary>
    public void Forget() => writtenFirst.Clear();

    public bool IsWrittenFirst(Step read, Atom root) =>
        writtenFirst.TryGetValue((read, root), out bool known)
            ? known
            : writtenFirst[(read, root)] = graph.IsWrittenFirst(read, read.Access!, root);

    /// <summary>
    /// The conflicts whose write is at this step, and those that a callee's summary leaves to this call.
    /// </summary>
    public IEnumerable<Clash> At(Step step, Interest wants) =>
        step.LocalAccess is { Writes: true, Kind: not AccessKind.Cas } write
            ? OfWrite(step, write, wants)
            : step.Hazards.SelectMany(hazard => OfCall(step, hazard, wants));

    private IEnumerable<Clash> OfWrite(Step step, Access write, Interest wants)
    {
        if (!write.Roots.Exists(root => readRoots.Exists(read => (Roots.IsFresh(read) && Roots.IsFresh(root))
            || (Overlap.CanBeSame(read, root) && wants(step, HazardKind.Conflict, read, root)))))
        {
            yield break;
        }

        // A second CAM or racy write is a matter of the capsule's shape.
        foreach (var earlier in graph.AccessesBefore(step)
            .Where(earlier => earlier.Step.Access is { Reads: true } read && !(read.IsCam && write.IsRacy)))
        {
            var read = AccessOf(earlier);
            foreach (var (readRoot, writeRoot) in Overlap.Cases(read, write))
            {
                var key = (earlier, step, readRoot, writeRoot);
                if (!wants(step, HazardKind.Conflict, readRoot, writeRoot) || (Overlap.IsCertain(readRoot, writeRoot)
                    && !(meetings.TryGetValue(key, out bool meet)
                        ? meet
                        : meetings[key] = Overlap.CanMeet(read, write, readRoot, writeRoot))))
                {
                    continue;
                }

                var rootsThen = Roots.Of(earlier.Step.Access!.Memory)
                    .Where(root => root == readRoot || (Roots.IsFresh(root) && root.Older == readRoot));
                if (!rootsThen.DefaultIfEmpty(readRoot).All(root => IsWrittenFirst(earlier.Step, root)))
                {
                    yield return new Clash(
                        new Hazard(HazardKind.Conflict, read, write), readRoot, writeRoot, step, earlier.Step);
                }
            }
        }
    }

    private IEnumerable<Clash> OfCall(Step call, Hazard hazard, Interest wants) =>
        from roots in Overlap.Cases(hazard.First, hazard.Second)
        where wants(call, hazard.Kind, roots.First, roots.Second)
        where !Overlap.IsCertain(roots.First, roots.Second)
            || Overlap.CanMeet(hazard.First, hazard.Second, roots.First, roots.Second)
        where hazard.Kind != HazardKind.Conflict || !graph.IsWrittenFirst(call, hazard.First, roots.First)
        select new Clash(hazard, roots.First, roots.Second, call, call);

    private Access AccessOf(Earlier earlier) =>
        earlier.Crossed is null ? earlier.Step.Access!
        : earlierAccesses.TryGetValue(earlier, out var known) ? known
        : earlierAccesses[earlier] = Overlap.InEarlierIteration(
            earlier.Step.Access!, earlier.Crossed, earlier.IsLastIteration);
}
