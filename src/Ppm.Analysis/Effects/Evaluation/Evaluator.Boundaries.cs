using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace Ppm.Analysis.Effects;

// The calls that end a capsule. The lambdas of a fork are evaluated in place, with all that is known there.
internal sealed partial class Evaluator
{
    private Value CrossBoundary(Call call, BoundaryKind kind)
    {
        var (site, catcher, before) = (call.Operation.Syntax, Catcher, State);
        Catcher = null;
        Boundary(site);
        var result = kind switch
        {
            BoundaryKind.Commit => Value.None,
            BoundaryKind.Join => Join(call),
            BoundaryKind.For or BoundaryKind.ForRange => ParallelLoop(call, kind),
            _ => null,
        };
        if (result is null)
        {
            int notes = trace.Notes.Count;
            CallBack(call, isRemote: true);
            if (kind == BoundaryKind.CommitCall)
            {
                trace.Notes.RemoveRange(notes, trace.Notes.Count - notes);
            }

            result = Enter(call, isRemote: true);
        }

        Catcher = catcher;
        if (kind != BoundaryKind.Commit)
        {
            Boundary(site);
            Catcher?.Add(State with { Path = before.Path });
        }

        return result;
    }

    private Value Join(Call call)
    {
        var (left, leftResult, leftFacts) = RunBranch(call, 0, []);
        var (right, rightResult, rightFacts) = RunBranch(call, 1, []);
        trace.Forks.Add(new ForkSite(left, right));
        Assume(Fact.All(leftFacts, rightFacts));
        return Completed(Value.None.With(".Item1", leftResult).With(".Item2", rightResult), call.Method.ReturnType, []);
    }

    private Value ParallelLoop(Call call, BoundaryKind kind)
    {
        var before = State.Path;
        var iterations = Loop = new Loop(Loop);
        Poly from = Number(Value.None), to = kind == BoundaryKind.For ? from + 1 : Number(Value.None);
        Assume(Fact.All(Fact.AtMost(Number(call[0]), from), Fact.Less(from, to), Fact.AtMost(to, Number(call[1]))));
        if (kind == BoundaryKind.ForRange)
        {
            Assume(Fact.AtMost(to - from, Number(call[2])));
        }

        var (accesses, _, _) = RunBranch(
            call, call.Arguments.Count - 1, kind == BoundaryKind.For ? [from] : [from, to]);
        trace.Forks.Add(new ForkSite(accesses, accesses, iterations, from, to));
        Loop = iterations.Parent;
        State = State with { Path = before };
        return Value.None;
    }

    /// <summary>Gives the branch's accesses, its result, and what holds when it has returned.</summary>
    private (List<Step> Accesses, Value Result, Fact OnReturn) RunBranch(Call fork, int ordinal, Poly[] arguments)
    {
        var (before, first) = (State, trace.Steps.Count);
        var result = Value.None;
        var argument = fork.PlaceOf(new Slot(ordinal));
        State? end = null;
        if (argument?.Source.ChildOperations.FirstOrDefault() is IFlowAnonymousFunctionOperation lambda)
        {
            var entry = lambda.Symbol.Parameters.Zip(arguments, (parameter, value) => (parameter, value))
                .Aggregate(before, (state, pair) => state.Set(pair.parameter, Value.Number(pair.value)));
            end = GraphWalker.Walk(this, Graph!.GetAnonymousFunctionControlFlowGraph(lambda, cancel), entry);
            result = end is not null && end.Variables.TryGetValue(Slot.Result, out var returned) ? returned : result;
        }
        else if (argument is not null && fork[ordinal][""]?.AsAtom?.Target is { } method)
        {
            result = Invoke(new Call(
                method,
                argument.Source,
                null,
                [.. arguments.Select(value => Held(argument.Source, Value.Number(value)))]));
            end = State;
        }

        State = before with { Last = (end ?? before).Last };
        Boundary(fork.Operation.Syntax);
        var facts = PathCondition.Since(end?.Path, before.Path).Select(link => link.Fact);
        return (
            trace.Steps.GetRange(first, trace.Steps.Count - first).FindAll(step => step.Access is not null),
            result,
            Fact.All(Relevance.Select(result.Polys.SelectMany(poly => poly.Atoms), facts, withDefinitions: false)));
    }
}
