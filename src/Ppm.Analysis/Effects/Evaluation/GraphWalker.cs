using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>
/// Takes the evaluator through a control-flow graph in one pass. A loop's body is evaluated once, for an arbitrary
/// iteration, and a finally block once for each way into it.
/// </summary>
internal sealed class GraphWalker
{
    private const int MaxFinallyNesting = 2;
    private readonly Evaluator evaluator;
    private readonly ControlFlowGraph graph;
    private readonly SortedDictionary<int, LoopRange> ranges;
    private readonly Dictionary<ControlFlowRegion, List<State>> thrown;
    private readonly int finallyNesting;
    private readonly Dictionary<int, List<(State State, Loop? From)>> arriving = [];
    private readonly Dictionary<int, List<int>> sideEntries = [];
    private readonly Stack<(LoopRange Range, LoopAnalysis Analysis)> open = new();
    private readonly Dictionary<Loop, LoopAnalysis> closed = [];
    private readonly List<State> finished = [];
    private int current;

    private GraphWalker(Evaluator evaluator, ControlFlowGraph graph, GraphWalker? outer)
    {
        (this.evaluator, this.graph) = (evaluator, graph);
        ranges = outer?.ranges ?? LoopRange.Of(graph);
        thrown = outer?.thrown ?? [];
        finallyNesting = outer is null ? 0 : outer.finallyNesting + 1;
    }

    /// <summary>The state on return, or null if there is no way to it.</summary>
    public static State? Walk(Evaluator evaluator, ControlFlowGraph graph, State entry) =>
        new GraphWalker(evaluator, graph, null).Walk(graph.Root, entry);

    private State? Walk(ControlFlowRegion region, State entry)
    {
        var (outerGraph, outerCatcher) = (evaluator.Graph, evaluator.Catcher);
        evaluator.Graph = graph;
        Arriving(region.FirstBlockOrdinal).Add((entry, evaluator.Loop));
        for (current = region.FirstBlockOrdinal; current <= region.LastBlockOrdinal; current++)
        {
            var block = graph.Blocks[current];
            EnterHandlers(block, region);
            if (ranges.TryGetValue(current, out var range) && TakeArrivals(current) is { } before)
            {
                Open(range, before);
            }

            if (TakeArrivals(current) is { } state)
            {
                Evaluate(block, state);
            }

            while (open.Count > 0 && open.Peek().Range.Last <= current)
            {
                Close();
            }
        }

        (evaluator.Graph, evaluator.Catcher) = (outerGraph, outerCatcher);
        return evaluator.Merge(finished);
    }

    private void Evaluate(BasicBlock block, State state)
    {
        evaluator.Catcher = CatcherOf(block.EnclosingRegion);
        evaluator.State = state;
        foreach (var operation in block.Operations)
        {
            evaluator.Run(operation);
        }

        if (block.Kind == BasicBlockKind.Exit)
        {
            finished.Add(evaluator.State);
        }
        else if (block is { ConditionalSuccessor: { } jump, BranchValue: { } condition })
        {
            var (whenTrue, whenFalse) = evaluator.Branch(condition);
            bool jumpsIfTrue = block.ConditionKind == ControlFlowConditionKind.WhenTrue;
            Follow(jump, jumpsIfTrue ? whenTrue : whenFalse);
            Follow(block.FallThroughSuccessor!, jumpsIfTrue ? whenFalse : whenTrue);
        }
        else
        {
            if (block.BranchValue is { } result)
            {
                evaluator.Return(result);
            }

            Follow(block.FallThroughSuccessor!, evaluator.State);
        }
    }

    private void Follow(ControlFlowBranch branch, State? state)
    {
        if (state is null)
        {
            return;
        }

        if (branch.Destination is null)
        {
            Leave(branch, state);
            return;
        }

        foreach (var region in branch.FinallyRegions)
        {
            state = state is null ? null : RunFinally(region, state);
        }

        if (state is not null)
        {
            var dead = branch.LeavingRegions.SelectMany(
                region => region.Locals.Concat(region.CaptureIds.Cast<object>()));
            Send(state with { Variables = state.Variables.RemoveRange(dead) }, branch.Destination.Ordinal);
        }
    }

    /// <summary>A throw, a filter that declines, or the end of a finally block.</summary>
    private void Leave(ControlFlowBranch branch, State state)
    {
        var region = branch.Source.EnclosingRegion;
        if (branch.Semantics == ControlFlowBranchSemantics.StructuredExceptionHandling)
        {
            while (region.Kind is not (ControlFlowRegionKind.Finally or ControlFlowRegionKind.Filter))
            {
                region = region.EnclosingRegion!;
            }

            if (region.Kind == ControlFlowRegionKind.Finally)
            {
                finished.Add(state);
                return;
            }

            Thrown(region.EnclosingRegion!.EnclosingRegion!.NestedRegions[0]).Add(state);
        }

        CatcherOf(region)?.Add(state);
    }

    private void Send(State state, int target)
    {
        // A goto into the middle of a loop is taken to go by way of its head.
        var entered = target <= current + 1 ? null : ranges.Values.FirstOrDefault(
            range => range.Head > current && range.Head < target && range.Contains(target));
        if (entered is not null)
        {
            (sideEntries.TryGetValue(entered.Head, out var targets)
                ? targets
                : sideEntries[entered.Head] = []).Add(target);
        }

        Arriving(entered?.Head ?? target).Add((state, evaluator.Loop));
    }

    private void EnterHandlers(BasicBlock block, ControlFlowRegion walked)
    {
        for (var region = block.EnclosingRegion; region != walked
            && region.FirstBlockOrdinal == current; region = region.EnclosingRegion!)
        {
            var statement = region.EnclosingRegion!;
            if (statement.Kind is not (ControlFlowRegionKind.TryAndCatch or ControlFlowRegionKind.TryAndFinally)
                || region.Kind == ControlFlowRegionKind.Try)
            {
                continue;
            }

            var state = evaluator.Merge(Thrown(statement.NestedRegions[0]));
            var goesOn = state;
            if (state is not null && region.Kind == ControlFlowRegionKind.Finally)
            {
                // Each level of finally blocks within finally blocks would double the copies.
                goesOn = finallyNesting < MaxFinallyNesting ? RunFinally(region, state) : state;
            }
            else if (state is not null)
            {
                Arriving(current).Add((state, evaluator.Loop));
            }

            if (goesOn is not null && !statement.NestedRegions.Any(CatchesAll))
            {
                CatcherOf(statement)?.Add(goesOn);
            }
        }
    }

    private static bool CatchesAll(ControlFlowRegion region) => region is
    {
        Kind: ControlFlowRegionKind.Catch,
        ExceptionType: { SpecialType: SpecialType.System_Object } or { Name: "Exception" },
    };

    private State? RunFinally(ControlFlowRegion region, State state) =>
        finallyNesting >= MaxFinallyNesting && !evaluator.HasRoom
            ? state
            : new GraphWalker(evaluator, graph, this).Walk(region, state);

    private List<State>? CatcherOf(ControlFlowRegion? region)
    {
        while (region is not null && region.Kind != ControlFlowRegionKind.Try)
        {
            region = region.EnclosingRegion;
        }

        return region is null ? null : Thrown(region);
    }

    private void Open(LoopRange range, State before)
    {
        var operations = Enumerable.Range(range.Head, range.Last - range.Head + 1)
            .SelectMany(ordinal => Assignments.OperationsOf(graph.Blocks[ordinal])).ToList();
        var analysis = evaluator.OpenLoop(before, operations);
        open.Push((range, analysis));
        Arriving(range.Head).Add((analysis.Head, analysis.Loop));
        foreach (int target in sideEntries.TryGetValue(range.Head, out var targets) ? targets : [])
        {
            Send(analysis.Head, target);
        }
    }

    private void Close()
    {
        var (range, analysis) = open.Pop();
        evaluator.CloseLoop(analysis, TakeArrivals(range.Head));
        closed[analysis.Loop] = analysis;
    }

    private State? TakeArrivals(int block)
    {
        if (!arriving.TryGetValue(block, out var arrivals))
        {
            return null;
        }

        arriving.Remove(block);
        return evaluator.Merge([.. arrivals.Select(arrival => WithWritesOfLoopsLeft(arrival.State, arrival.From))]);
    }

    private State WithWritesOfLoopsLeft(State state, Loop? from)
    {
        for (; from is not null && closed.TryGetValue(from, out var analysis); from = from.Parent)
        {
            state = state with { Written = state.Written.AddRange(analysis.WrittenOnExit(state.Path)) };
        }

        return state;
    }

    private List<(State State, Loop? From)> Arriving(int block) =>
        arriving.TryGetValue(block, out var states) ? states : arriving[block] = [];

    private List<State> Thrown(ControlFlowRegion tryBlock) =>
        thrown.TryGetValue(tryBlock, out var states) ? states : thrown[tryBlock] = [];
}
