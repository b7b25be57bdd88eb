using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

/// <summary>
/// Chooses commits for the conflicts of a trace. Each goes as late as it can, which covers the most later writes, but
/// out of a loop where that is enough. A commit makes earlier writes count for nothing, so it can bring new conflicts.
/// </summary>
/// <param name="canSplit">Asks the capsule model whether commits may stand at these places.</param>
internal sealed class CommitPlacement(
    Trace trace,
    CapsuleGraph graph,
    ConflictCheck conflicts,
    Func<IEnumerable<SyntaxNode>, bool> canSplit,
    CancellationToken cancel)
{
    private const int MaxCandidates = 48;
    private const int MaxCommitsToPrune = 32;

    /// <param name="only">The writes to protect, beside those that are safe so far. Null for all.</param>
    public ImmutableArray<SyntaxNode> Place(IReadOnlyList<SyntaxNode>? only = null)
    {
        var writes = trace.Steps.FindAll(step => step.LocalAccess is { Writes: true }
            && (only is null || only.Contains(step.Syntax) || !HasConflict(step)));
        Choose(writes, _ => true);

        // Each question lowers the whole method, so single places are tried only if the best plan is refused.
        if (graph.Commits.Count > 0 && !canSplit(graph.Commits) && canSplit([]))
        {
            var allowed = new Dictionary<SyntaxNode, bool>();
            graph.Commits.ToList().ForEach(Toggle);
            Choose(writes, site =>
                allowed.TryGetValue(site, out bool known) ? known : allowed[site] = canSplit([site]));
        }

        return [.. graph.Commits.OrderBy(node => node.SpanStart).ThenBy(node => node.Span.Length)];
    }

    private void Choose(List<Step> writes, Func<SyntaxNode, bool> isAllowed)
    {
        for (int before = -1; before != graph.Commits.Count;)
        {
            before = graph.Commits.Count;
            foreach (var write in writes.Where(HasConflict))
            {
                var gap = Candidates(write).FirstOrDefault(gap => Removes(gap.Syntax, write) && isAllowed(gap.Syntax));
                if (gap is not null)
                {
                    Toggle(gap.Syntax);
                }
            }
        }

        if (graph.Commits.Count is > 1 and <= MaxCommitsToPrune)
        {
            Prune();
        }
    }

    private bool HasConflict(Step step)
    {
        cancel.ThrowIfCancellationRequested();
        return conflicts
            .At(step, (_, kind, first, second) => kind == HazardKind.Conflict && Overlap.IsCertain(first, second))
            .Any();
    }

    /// <summary>The gaps before the write in its capsule: the least nested first, and of those the nearest.</summary>
    private IEnumerable<Step> Candidates(Step write)
    {
        var seen = new HashSet<Step>();
        var gaps = new List<Step>();
        var pending = new Queue<Step>([write]);
        while (pending.Count > 0 && gaps.Count < MaxCandidates)
        {
            foreach (var step in pending
                .Dequeue().Predecessors.Where(step => !graph.IsBoundary(step) && seen.Add(step)))
            {
                pending.Enqueue(step);
                if (step.Kind == StepKind.Gap
                    && (step.Syntax is StatementSyntax || step.Syntax.Span.Contains(write.Syntax.Span)))
                {
                    gaps.Add(step);
                }
            }
        }

        return gaps.OrderBy(gap => gap.Loop?.Depth ?? 0);
    }

    private bool Removes(SyntaxNode gap, Step write)
    {
        Toggle(gap);
        bool isRemoved = !HasConflict(write);
        Toggle(gap);
        return isRemoved;
    }

    /// <summary>Takes out the commits that later ones have made needless.</summary>
    private void Prune()
    {
        var safe = trace.Steps.FindAll(step => !HasConflict(step));
        foreach (var commit in graph.Commits.OrderBy(node => node.SpanStart).ToList())
        {
            Toggle(commit);
            if (safe.Exists(HasConflict))
            {
                Toggle(commit);
            }
        }
    }

    private void Toggle(SyntaxNode gap)
    {
        if (!graph.Commits.Remove(gap))
        {
            graph.Commits.Add(gap);
        }

        conflicts.Forget();
    }
}
