using Microsoft.CodeAnalysis.FlowAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>The blocks of a loop. Roslyn numbers blocks in source order, so a loop is a range of them.</summary>
internal sealed record LoopRange(int Head, int Last)
{
    public bool Contains(int block) => Head <= block && block <= Last;

    /// <summary>The loops by head. Ranges that a goto makes overlap are widened until they nest.</summary>
    public static SortedDictionary<int, LoopRange> Of(ControlFlowGraph graph)
    {
        var loops = new SortedDictionary<int, LoopRange>();
        foreach (var branch in graph.Blocks.Where(block => block.IsReachable).SelectMany(block => block.Predecessors))
        {
            if (branch.Destination is { Ordinal: var head } && head <= branch.Source.Ordinal)
            {
                int last = branch.FinallyRegions.Select(region => region.LastBlockOrdinal).Append(branch.Source.Ordinal)
                    .Max();
                loops[head] = new LoopRange(
                    head, loops.TryGetValue(head, out var known) ? Math.Max(known.Last, last) : last);
            }
        }

        var later = new Stack<LoopRange>();
        foreach (var loop in loops.Values.Reverse().ToList())
        {
            int last = loop.Last;
            while (later.Count > 0 && later.Peek().Head <= last)
            {
                last = Math.Max(last, later.Pop().Last);
            }

            later.Push(loops[loop.Head] = loop with { Last = last });
        }

        return loops;
    }
}
