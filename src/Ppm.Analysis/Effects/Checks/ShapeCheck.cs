namespace Ppm.Analysis.Effects;

/// <summary>
/// Checks that a capsule with racy accesses has a shape that the paper shows idempotent: any number of racy reads that
/// only supply values, or one racy write, or one CAM.
/// </summary>
internal sealed class ShapeCheck(CapsuleGraph graph)
{
    /// <summary>Each step at fault, the racy step that makes it so, and what to say of the latter's data.</summary>
    public IEnumerable<(Step Site, Step Other, string Detail)> Of(Trace trace) =>
        trace.Steps.Where(IsRacy)
            .SelectMany(step => Companions(step).Concat(step.Outcome is null ? [] : Decisions(step)));

    // A CAS whose result is read has an error of its own.
    private static bool IsRacy(Step step) =>
        step.LocalAccess is { IsRacy: true, Kind: not AccessKind.Cas } access && Roots.Of(access.Memory).Count > 0;

    private static string Describe(Access access) => access.Kind switch
    {
        AccessKind.Cam => "a CAM",
        AccessKind.RacyWrite => "a racy write",
        _ => "a racy read",
    };

    /// <summary>A racy write of one value to one element may run again, as it would after a restart.</summary>
    private static bool Repeats(Earlier earlier, Step step) =>
        earlier.Step.Access is { Kind: AccessKind.RacyWrite, Stored: { } stored } first
        && step.Access!.Kind == AccessKind.RacyWrite && stored.Equals(step.Access.Stored)
        && IsSameElement(earlier.Step, step)
        && (earlier.Crossed is not { } loop
            || !(stored.VariesIn(loop) || first.Memory.VariesIn(loop) || first.Index.VariesIn(loop)));

    private IEnumerable<(Step, Step, string)> Companions(Step step) =>
        (from earlier in graph.AccessesBefore(step)
         where IsRacy(earlier.Step) && (earlier.Step.Access!.Writes || step.Access!.Writes) && !Repeats(earlier, step)
         let next = earlier.Step == step ? "the next iteration's" : $"{Describe(step.Access!)} of '{step.Access!.Name}'"
         select (step, earlier.Step, $"has {Describe(earlier.Step.Access!)}{Wording.Line(earlier.Step)} in the same capsule as {next}")).Take(1);

    /// <summary>The writes whose place, or whether they happen, depends on what a racy read gave.</summary>
    private IEnumerable<(Step, Step, string)> Decisions(Step read)
    {
        var capsule = graph.From(read, throughBackEdges: true);
        var writes = capsule.Where(step => step.LocalAccess is { Writes: true, Kind: not AccessKind.Cas }).ToList();
        var decided = writes.FindAll(
            write => DependsOnRead([write.Access!.Memory, write.Access.Index, .. write.Access.Bounds.Polys]));
        foreach (var branch in capsule.Where(
            step => writes.Count > 0 && step.Kind == StepKind.Branch && DependsOnRead([step.Outcome!])))
        {
            decided.AddRange(
                OnSomeSides(branch, throughBackEdges: true).Concat(OnSomeSides(branch, throughBackEdges: false)));
        }

        return decided.Distinct().OrderBy(write => write.Syntax.SpanStart)
            .Select(write => (
                write,
                read,
                $"has a racy read{Wording.Line(read)} that decides whether or where '{write.Access!.Name}' is written"));

        bool DependsOnRead(Poly[] values) => Atom.Closure(values).Contains(read.Outcome!.AsAtom!);

        // Sides that write the same element differ only in the value, which the last attempt overwrites.
        IEnumerable<Step> OnSomeSides(Step branch, bool throughBackEdges)
        {
            var sides = branch.Successors.ConvertAll(
                side => writes.FindAll(graph.From(side, throughBackEdges).Contains));
            return sides.SelectMany(side => side)
                .Where(write => !sides.TrueForAll(side => side.Exists(other => IsSameElement(write, other))));
        }
    }

    private static bool IsSameElement(Step first, Step second) =>
        first.Access!.Memory.Equals(second.Access!.Memory) && first.Access.Index.Equals(second.Access.Index);
}
