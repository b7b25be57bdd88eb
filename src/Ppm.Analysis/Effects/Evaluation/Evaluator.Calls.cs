using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

internal sealed partial class Evaluator
{
    private Value Invoke(IInvocationOperation invocation)
    {
        var receiver = invocation.Instance is null ? null : Loaded(Locate(invocation.Instance));
        var call = new Call(invocation.TargetMethod, invocation, receiver, Arguments(invocation.Arguments));
        if (invocation is { IsImplicit: false, Syntax: InvocationExpressionSyntax } && !call.Method.ReturnsByRef)
        {
            Gap(invocation.Syntax);
        }

        return Invoke(call);
    }

    private Place[] Arguments(ImmutableArray<IArgumentOperation> arguments)
    {
        var places = new Place[arguments.Length];
        foreach (var (argument, position) in arguments.Select((argument, position) => (argument, position)))
        {
            var place = Locate(argument.Value);
            var kind = argument.Parameter?.RefKind ?? RefKind.None;
            if (kind == RefKind.None)
            {
                place = Loaded(place)!;
            }
            else
            {
                // Passing a reference touches nothing. The callee's accesses do.
                var content = kind == RefKind.Out || place.Element is not null && place.Variable is not IParameterSymbol
                    ? Content(place.Element ?? Value.Ephemeral, place.Field, argument.Value.Type)
                    : Load(place with { Element = null });
                place = place with { Loaded = content.With(Value.Referent, ReferenceTo(place).Field(Value.Referent)) };
                Change(kind is RefKind.Ref or RefKind.Out ? place.Owner : null, argument.Syntax);
            }

            places[argument.Parameter?.Ordinal is { } ordinal && ordinal < places.Length ? ordinal : position] = place;
        }

        return [.. places.Select((place, i) => place ?? new Place(arguments[i]))];
    }

    private Value Create(IObjectCreationOperation creation)
    {
        var arguments = Arguments(creation.Arguments);
        if (creation is not { Constructor: { } constructor, Type: { } type }
            || (constructor.IsImplicitlyDeclared && type.IsValueType))
        {
            return Default(creation.Type);
        }

        if (type.IsTupleType)
        {
            var fields = arguments.Select((item, i) => (Name: $".Item{i + 1}", Value: item.Loaded ?? Value.None));
            return Completed(
                fields.Aggregate(Value.None, (value, field) => value.With(field.Name, field.Value)), type, []);
        }

        var blank = Shapes.IsView(type) ? Default(type)
            : type.IsReferenceType ? AsObject(Unknown(type, []), type)
            : Unknown(type, []);
        return Invoke(new Call(constructor, creation, Held(creation, blank), arguments));
    }

    private Value AsObject(Value fields, ITypeSymbol? exactType) => new(
        [.. fields.Parts.Where(part => part.Name.Length > 0), (
            "", new Atom(AtomKind.Unknown, Loop) { Type = exactType })]);

    private Value Invoke(Call call)
    {
        var method = call.Method;
        var kind = Boundaries.KindOf(method);
        if (Shapes.IsView(method.ContainingType) && ViewMethod(call) is { } result)
        {
            return result;
        }

        if (FunctionSource.IsIntrinsic(method) && method.ContainingType is { Name: "PArray" or "Machine", Arity: 0 }
            && Allocation(call) is { } array)
        {
            return array;
        }

        if (method.Name == "<Clone>$" || (method.Name == "GetEnumerator" && call.This.IsView))
        {
            return call.This.IsView ? call.This : AsObject(call.This, null);
        }

        if (method.MethodKind == MethodKind.DelegateInvoke && call.This[""]?.AsAtom is { Target: { } target } known)
        {
            return Invoke(call with
            {
                Method = target,
                Receiver = known.Extent is null
                ? null
                : Held(call.Operation, known.Extent)
            });
        }

        if (Nondeterminism.OfCall(method) is var (subject, reason))
        {
            Report(Rule.UnrepeatableCall, subject, reason, call.Operation.Syntax);
        }
        else if (Nondeterminism.ChangedBy(method) is { } changed)
        {
            Change(OwnerOf(call.PlaceOf(changed)), call.Operation.Syntax);
        }

        if (function.IsPersistent && kind != BoundaryKind.None)
        {
            return CrossBoundary(call, kind);
        }

        // The callee may run what it is given at any time, and any number of times.
        CallBack(call, isRemote: false);
        var value = kind is BoundaryKind.None or BoundaryKind.PersistentCall or BoundaryKind.CommitCall
            ? Dispatch(call) ?? Enter(call, isRemote: false)
            : Unknown(method.ReturnType, []);
        CallBack(call, isRemote: false);
        return value;
    }

    private Value Enter(Call call, bool isRemote)
    {
        if (function.IsHost)
        {
            if (Callees.PersistentMethodOf(call.Method) is { } started
                && model.SummaryOf(started, cancel) is { } demands)
            {
                ImportHazards(call, demands);
            }

            return Foreign(call);
        }

        if (model.SummaryOf(call.Method, cancel) is { } summary)
        {
            return Import(call, summary, isRemote, isCertain: true);
        }

        int first = trace.Steps.Count;
        var value = Foreign(call);
        trace.Steps.Skip(first).ToList().ForEach(step => step.IsRemote = isRemote);
        return value;
    }
}
