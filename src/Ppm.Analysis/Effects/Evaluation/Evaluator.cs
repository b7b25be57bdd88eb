using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>
/// Evaluates a function on symbolic values, and records its effects on persistent memory as a <see cref="Trace"/>.
/// This part keeps the state and the graph of steps; the others evaluate expressions, places and calls.
/// </summary>
internal sealed partial class Evaluator
{
    private const int RoomForSteps = 20_000;
    private const int MaxWrittenRegions = 256;
    private readonly Function function;
    private readonly EffectsModel model;
    private readonly Loads loads;
    private readonly CancellationToken cancel;
    private readonly Trace trace = new();
    private readonly Arithmetic arithmetic = new();
    private readonly Divisors divisors = new();
    private readonly List<LoopAnalysis> closedLoops = [];
    private readonly StatementGaps? gaps;
    private SyntaxNode syntax;

    private Evaluator(Function function, EffectsModel model, bool withGaps, Loads loads, CancellationToken cancel)
    {
        (this.function, this.model, this.loads, this.cancel) = (function, model, loads, cancel);
        syntax = function.Syntax;
        gaps = withGaps ? new StatementGaps(syntax) : null;
        State = new State(NewStep(StepKind.Junction));
    }

    public State State { get; set; }

    public ControlFlowGraph? Graph { get; set; }

    public Loop? Loop { get; private set; }

    /// <summary>Collects the states in which an exception may leave the current try block.</summary>
    public List<State>? Catcher { get; set; }

    public bool HasRoom => trace.Steps.Count < RoomForSteps;

    /// <param name="withGaps">Whether to mark the places where a commit could be put.</param>
    public static Trace Evaluate(Function function, EffectsModel model, bool withGaps, CancellationToken cancel)
    {
        var loads = new Loads();
        while (true)
        {
            var evaluator = new Evaluator(function, model, withGaps, loads, cancel);
            evaluator.Walk();
            if (loads.Confirm(evaluator.trace))
            {
                evaluator.divisors.Settle();
                evaluator.InferInvariants();
                return evaluator.trace;
            }
        }
    }

    public void Run(IOperation operation)
    {
        Begin(operation);
        Evaluate(operation);
    }

    public void Return(IOperation result)
    {
        Begin(result);
        var value = function.Symbol.RefKind == RefKind.None ? Evaluate(result) : ReferenceTo(Locate(result));
        State = State.Set(Slot.Result, value);
    }

    /// <summary>The states after a test. One that cannot be is null.</summary>
    public (State? WhenTrue, State? WhenFalse) Branch(IOperation condition)
    {
        Begin(condition);
        var truth = Number(Evaluate(condition));
        var branch = Emit(StepKind.Branch);
        branch.Outcome = truth;
        var fact = arithmetic.Condition(truth);
        divisors.NoteTest(fact);
        return (Side(fact), Side(fact.Not()));

        State? Side(Fact taken)
        {
            if (taken == Fact.False)
            {
                return null;
            }

            var side = NewStep(StepKind.Junction);
            branch.LeadTo(side);
            return State.Assume(taken, truth) with { Last = side };
        }
    }

    public State? Merge(IReadOnlyList<State> states) =>
        states is [] ? null : states is [var only] ? only : Merger.Merge(states, NewStep(StepKind.Junction));

    public LoopAnalysis OpenLoop(State before, List<IOperation> body)
    {
        State = before;
        foreach (var statement in gaps?.BeforeLoop(body) ?? [])
        {
            Gap(statement);
        }

        Emit(StepKind.Junction);
        Loop = new Loop(Loop);
        return new LoopAnalysis(Loop, State, NewStep(StepKind.Junction), Assignments.In(body));
    }

    public void CloseLoop(LoopAnalysis loop, State? end)
    {
        if (end is not null)
        {
            loop.Close(end, NewStep(StepKind.BackEdge));
            closedLoops.Add(loop);
        }

        Loop = loop.Loop.Parent;
    }

    private void Walk()
    {
        var slots = function.Symbol.Parameters.Select(parameter => (
            Slot: new Slot(parameter.Ordinal),
            Variable: (object)parameter,
            Initial: function.Input(new Slot(parameter.Ordinal), parameter.Type, Assignments.IsReference(parameter)
                && !function.StartsCapsule),
            IsOutput: parameter.RefKind is RefKind.Ref or RefKind.Out)).ToList();
        if (function.Symbol.ContainingType is { IsStatic: false } type)
        {
            slots.Add((Slot.This, Slot.This, function.Input(Slot.This, type), true));
        }

        slots.ForEach(slot => State = State.Set(slot.Variable, slot.Initial));
        foreach (var parameter in function.Symbol.Parameters.Where(Constructors.IsPrimary))
        {
            var fields = State.Variables[Slot.This].With(Shapes.FieldName(parameter), State.Variables[parameter]);
            State = State.Set(Slot.This, fields);
        }

        var end = function.Graphs.Aggregate((State?)State, (state, graph) =>
            state is null ? null : GraphWalker.Walk(this, graph, state));
        if (end is { } exit)
        {
            State = exit;
            (trace.Exit, trace.ExitPath, trace.ExitWritten) = (Emit(StepKind.Junction), exit.Path, exit.Written);
            foreach (var slot in slots.Where(slot => slot.IsOutput)
                .Append((Slot.Result, Slot.Result, Value.None, true)))
            {
                if (exit.Variables.TryGetValue(slot.Item2, out var value) && value != slot.Item3)
                {
                    trace.Outputs[slot.Item1] = slot.Item1 == Slot.Result
                        ? value
                        : value.With(Value.Referent, Value.None);
                }
            }
        }
    }

    private void InferInvariants()
    {
        // A recursion over a tree in heap order starts at the root or below.
        if (trace.Tree is var (node, root))
        {
            node.Definition = Fact.AtMost(root, node);
        }

        if (closedLoops.Count > 0)
        {
            var relevant = RelevantAtoms();
            closedLoops.ForEach(loop => loop.InferInvariants(relevant));
        }
    }

    /// <summary>The atoms that an address or a result depends on. Only they are worth a loop invariant.</summary>
    private HashSet<Atom> RelevantAtoms()
    {
        var accesses = trace.Steps.Select(step => step.Access).OfType<Access>().ToList();
        var polys = accesses.SelectMany(access => access.Bounds.Polys.Append(access.Index).Append(access.Memory));
        bool returnsIndex = function.Symbol.ReturnType.SpecialType is not (SpecialType.System_Double
            or SpecialType.System_Boolean);
        return Atom.Closure(returnsIndex ? polys.Concat(trace.Outputs.Values.SelectMany(value => value.Polys)) : polys);
    }

    private void Begin(IOperation operation)
    {
        cancel.ThrowIfCancellationRequested();
        syntax = operation.Syntax;
        foreach (var statement in gaps?.Entering(syntax) ?? [])
        {
            Gap(statement);
        }
    }

    private Step NewStep(StepKind kind, SyntaxNode? site = null)
    {
        var step = new Step(kind, site ?? syntax, Loop) { Written = State?.Written ?? [] };
        trace.Steps.Add(step);
        return step;
    }

    private Step Emit(StepKind kind, SyntaxNode? site = null)
    {
        var step = NewStep(kind, site);
        State.Last.LeadTo(step);
        State = State with { Last = step };
        return step;
    }

    /// <summary>Records an access, unless it goes to ephemeral memory.</summary>
    private Step? Emit(Access access, SyntaxNode site)
    {
        if (access.Memory.IsConstant)
        {
            return null;
        }

        var step = Emit(StepKind.Access, site);
        step.Access = Unblurred(access) with { Path = State.Path, Origin = access.Origin ?? site.GetLocation() };
        return step;
    }

    /// <summary>An access through a reinterpreted view may go to any element of the view that it came from.</summary>
    private Access Unblurred(Access access)
    {
        if (access.Memory.AsAtom is not { IsBlurred: true, Extent: { } original })
        {
            return access;
        }

        var (index, bounds, _) = original.AnyElement(Loop);
        return access with { Memory = original.Memory, Index = index, Bounds = bounds };
    }

    private void MarkWritten(Region region)
    {
        if (region.Memory.AsAtom is { IsBlurred: false } memory && memory != Atom.Anywhere)
        {
            var kept = State.Written.Count < MaxWrittenRegions
                ? State.Written
                : State.Written.RemoveAt(MaxWrittenRegions / 2);
            State = State with { Written = kept.Add(region with { Origins = [State.Last] }) };
        }
    }

    private void Boundary(SyntaxNode site)
    {
        Emit(StepKind.Boundary, site);
        State = State with { Written = [] };
    }

    private void Gap(SyntaxNode site)
    {
        if (gaps is not null)
        {
            Emit(StepKind.Gap, site);
        }
    }

    private void MayThrow()
    {
        if (Catcher is not null && !ReferenceEquals(Catcher.LastOrDefault(), State))
        {
            Catcher.Add(State);
        }
    }

    private void Assume(Fact fact) => State = State.Assume(fact);

    private void Report(Rule rule, string subject, string detail, SyntaxNode site) =>
        trace.Notes.Add((new Note(rule, subject, detail, site.GetLocation()), site));
}
