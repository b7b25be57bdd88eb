using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

// Calls whose code is chosen at run time. Whoever passes a delegate or an operator answers for what it does by itself;
// whoever calls it answers for the arguments.
internal sealed partial class Evaluator
{
    private static readonly object DispatchResult = new();

    /// <summary>Applies each implementation as a path of its own. Null if there is none to choose.</summary>
    private Value? Dispatch(Call call)
    {
        var receiver = call.Receiver?.Source;
        if (function.IsHost || !Implementations.IsDispatched(call.Method) || receiver?.Syntax is BaseExpressionSyntax)
        {
            return null;
        }

        var identity = call.This[""]?.AsAtom;
        bool isCallers = receiver?.Type is ITypeParameterSymbol
            || (receiver?.Type?.TypeKind == TypeKind.Interface && identity is { Variable: Slot, Part: "" });
        var type = receiver?.Type is { TypeKind: TypeKind.Struct } ? receiver.Type : identity?.Type;
        var targets = type is not null && Implementations.In(type, call.Method) is { } exact ? [exact]
            : !isCallers || call.Arguments.Any(argument => ViewsIn(argument.Loaded).Any())
                ? model.Implementations.Of(call.Method)
            : [];
        if (!targets.Exists(target => model.SummaryOf(target, cancel) is not null))
        {
            return null;
        }

        var (before, notes) = (State, trace.Notes.Count);
        var outcomes = targets.ConvertAll(target =>
        {
            State = before;
            var self = isCallers ? Held(receiver!, WithoutMemory(target.ContainingType)) : call.Receiver;
            var value = Enter(call with { Method = target, Receiver = self }, isRemote: false);
            return State.Set(
                DispatchResult, target.RefKind == RefKind.None ? Completed(value, call.Method.ReturnType, []) : value);
        });
        if (isCallers)
        {
            trace.Notes.RemoveRange(notes, trace.Notes.Count - notes);
        }

        var merged = Merge(outcomes)!;
        State = merged with { Variables = merged.Variables.Remove(DispatchResult) };
        return merged.Variables[DispatchResult];
    }

    /// <summary>Applies the effects of the delegates and the operators among the arguments.</summary>
    private void CallBack(Call call, bool isRemote)
    {
        var parameters = function.IsHost ? [] : call.Method.OriginalDefinition.Parameters;
        foreach (var (argument, parameter) in call.Arguments.Zip(parameters, (a, p) => (a, p)))
        {
            var code = argument.Loaded?[""]?.AsAtom;
            var targets = code?.Target is { } target
                ? [target]
                : Callees.OperatorsOf(parameter, code?.Type ?? Callees.TypeOf(argument.Source));
            var receiver = code?.Target is null ? argument : code.Extent is null ? null
                : Held(argument.Source, code.Extent);
            foreach (var method in targets)
            {
                if (Nondeterminism.OfCall(method) is var (subject, reason))
                {
                    Report(Rule.UnrepeatableCall, subject, reason, argument.Source.Syntax);
                }

                if (model.SummaryOf(method, cancel) is { } summary)
                {
                    Place[] unknown =
                        [.. method.Parameters.Select(p => Held(argument.Source, CallbackArgument(call, p.Type)))];
                    Import(new Call(method, call.Operation, receiver, unknown), summary, isRemote, isCertain: false);
                }
            }
        }
    }

    /// <summary>A callee that knows handles only as values of a type parameter cannot answer for them.</summary>
    private Value CallbackArgument(Call call, ITypeSymbol type) =>
        call.Method.TypeArguments.Concat(call.Method.ContainingType.TypeArguments)
            .Any(argument => model.Shapes.HoldsView(argument, handlesOnly: true))
            ? Unknown(type, [])
            : WithoutMemory(type);

    private Value WithoutMemory(ITypeSymbol type) =>
        Unknown(type, []).Select((part, value) => Value.IsIdentity(part) ? Poly.Zero : value);
}
