namespace Ppm.Analysis.Effects;

/// <summary>An earlier step of the same capsule.</summary>
/// <param name="Crossed">The outermost of its loops that has gone on to a later iteration since.</param>
/// <param name="IsLastIteration">Whether that loop has gone on just once, on every path.</param>
internal readonly record struct Earlier(Step Step, Loop? Crossed, bool IsLastIteration);

/// <summary>Answers which steps can share a capsule.</summary>
internal sealed class CapsuleGraph
{
    /// <summary>The syntax of the gaps that are taken to hold a commit.</summary>
    public HashSet<Microsoft.CodeAnalysis.SyntaxNode> Commits { get; } = [];

    public bool IsBoundary(Step step) =>
        step.Kind == StepKind.Boundary || (step.Kind == StepKind.Gap && Commits.Contains(step.Syntax));

    /// <summary>The accesses that can come before the step in its capsule, nearest first.</summary>
    public IEnumerable<Earlier> AccessesBefore(Step later)
    {
        var seen = new HashSet<Earlier>();
        var found = new List<Earlier>();
        var pending = new Queue<Earlier>([new Earlier(later, null, true)]);
        while (pending.Count > 0)
        {
            var (step, crossed, once) = pending.Dequeue();
            foreach (var previous in step.Predecessors)
            {
                var next = previous.Kind == StepKind.BackEdge && crossed?.Contains(previous.Loop) != true
                    ? new Earlier(previous, previous.Loop, true)
                    : crossed?.Contains(previous.Loop) != true ? new Earlier(previous, null, true)
                    : new Earlier(
                        previous, crossed, once && !(previous.Kind == StepKind.BackEdge && previous.Loop == crossed));
                if (!IsBoundary(previous) && seen.Add(next))
                {
                    pending.Enqueue(next);
                    if (previous.LocalAccess is not null)
                    {
                        found.Add(next);
                    }
                }
            }
        }

        return found.Where(earlier => earlier.Crossed is null
            ? later.Call is null || earlier.Step.Call != later.Call
            : !earlier.IsLastIteration || !seen.Contains(earlier with { IsLastIteration = false }));
    }

    /// <summary>The step and those that can follow it in its capsule.</summary>
    public HashSet<Step> From(Step start, bool throughBackEdges)
    {
        var reached = new HashSet<Step>();
        var pending = new Stack<Step>([start]);
        while (pending.Count > 0)
        {
            var step = pending.Pop();
            if (!IsBoundary(step) && (throughBackEdges || step.Kind != StepKind.BackEdge) && reached.Add(step))
            {
                step.Successors.ForEach(pending.Push);
            }
        }

        return reached;
    }

    /// <summary>Whether no boundary can come between the writing of a region and the step.</summary>
    public bool IsStillWritten(Region region, Step at)
    {
        var seen = new HashSet<Step>(region.Origins);
        var pending = new Stack<Step>(at.Predecessors);
        while (pending.Count > 0)
        {
            var step = pending.Pop();
            if (seen.Add(step))
            {
                if (IsBoundary(step))
                {
                    return false;
                }

                step.Predecessors.ForEach(pending.Push);
            }
        }

        return true;
    }

    /// <summary>
    /// Whether the capsule has certainly written the element before this read of it, should it go to the root.
    /// </summary>
    public bool IsWrittenFirst(Step step, Access read, Atom root)
    {
        if (read.IsCovered)
        {
            return true;
        }

        var regions = step.Written.ToList();
        for (var loop = step.Loop; loop is not null; loop = loop.Parent)
        {
            regions.AddRange(loop.Progress);
        }

        regions.RemoveAll(region => !$"{read.Field}.".StartsWith($"{region.Field}.", StringComparison.Ordinal));
        bool isOneArray = !Roots.IsFresh(root) || root != root.Older;
        regions.RemoveAll(region => !region.Memory.Equals(read.Memory)
            && !(isOneArray && Roots.Of(region.Memory) is [var only] && only == root));
        var candidates = regions.Select(region => (Region: region, Contains: region.Contains(read.Index)))
            .Where(candidate => candidate.Contains != Fact.False && IsStillWritten(candidate.Region, step)).ToList();
        var access = read.On(root);
        return candidates.Count > 0 && Prover.Refutes(
            Fact.All([.. candidates.Select(candidate => candidate.Contains.Not()), access.Bounds, Roots.Distinct(
                Roots.Of(read.Memory))]),
            PathCondition.Facts(read.Path));
    }
}
