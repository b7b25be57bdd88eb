using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

// Applies a callee's summary to the arguments of one call.
internal sealed partial class Evaluator
{
    private readonly Dictionary<IMethodSymbol, List<Renaming>> pureCalls = new(SymbolEqualityComparer.Default);

    /// <param name="isRemote">Whether the callee runs in capsules of its own.</param>
    /// <param name="isCertain">Whether the call is sure to happen, so that its writes and results count.</param>
    private Value Import(Call call, Summary summary, bool isRemote, bool isCertain)
    {
        var site = call.Operation.Syntax;
        MayThrow();
        NoteTreeRecursion(call);

        // Called from ordinary code, a method's boundaries are gone, and its reads may come before any of its writes.
        bool lostBoundaries = !isRemote && Boundaries.IsPersistent(call.Method);
        var start = lostBoundaries ? null : ImportHazards(call, summary);
        var causes = call.Operands.ToList();
        foreach (var access in summary.Accesses.OrderBy(access => access.Writes))
        {
            if (Emit(Imported(call, access, Binder(call, [])), site) is { } step)
            {
                (step.Call, step.IsRemote) = (start, isRemote);
                if (access.Kind == AccessKind.RacyRead && !isRemote)
                {
                    causes.Add(OutcomeOf(step));
                }
            }
        }

        trace.Notes.AddRange(summary.Notes.Select(note => (note, site)));
        if (!isRemote)
        {
            summary.Changed.ForEach(slot => Change(OwnerOf(call.PlaceOf(slot)), site));
            MayThrow();
        }

        return isCertain ? ImportResults(call, summary, ResultBinder(call, summary, causes)) : Value.None;
    }

    /// <summary>
    /// A function of its arguments alone gives the same unknowns for the same arguments, in any iteration.
    /// </summary>
    private Renaming ResultBinder(Call call, Summary summary, List<Poly> causes)
    {
        var method = call.Method;
        var types = method.Parameters.Select(parameter => parameter.Type);
        if (summary.Accesses.Count + summary.Notes.Count > 0 || Boundaries.IsCommit(method)
            || method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction
            || !(method.IsStatic ? types : types.Append(method.ContainingType)).All(model.Shapes.IsFullyKnown)
            || summary.Outputs.Values.Any(output => output.Parts.Any(part => Value.IsIdentity(part.Name))))
        {
            return Binder(call, causes);
        }

        if (!pureCalls.TryGetValue(method, out var earlier))
        {
            pureCalls[method] = earlier = [];
        }

        var binder = earlier.Find(known => known.Causes.SequenceEqual(causes));
        if (binder is null)
        {
            var scope = causes.Select(cause => cause.Scope).Aggregate((Loop?)null, Loop.Inner);
            earlier.Insert(0, binder = new Renaming(atom => Bind(call, atom), scope) { Causes = causes });
        }

        return binder;
    }

    private void NoteTreeRecursion(Call call)
    {
        if (!SymbolEqualityComparer.Default.Equals(call.Method.OriginalDefinition, function.Symbol))
        {
            return;
        }

        foreach (var parameter in function.Symbol.Parameters)
        {
            if (function.Input(new Slot(parameter.Ordinal), parameter.Type)[""]?.AsAtom is { } node
                && call[parameter.Ordinal][""] is { } child
                && child - (2 * (Poly)node) is { IsConstant: true, Constant: 1 or 2 } right
                && trace.Tree?.Root != 0)
            {
                trace.Tree = (node, right.Constant == 2 ? 0 : 1);
            }
        }
    }

    private Step ImportHazards(Call call, Summary summary)
    {
        var step = Emit(StepKind.Call, call.Operation.Syntax);
        bool isProtected = function.IsPersistent || function.IsHost;
        step.Hazards =
        [
            .. from hazard in summary.Hazards
               where isProtected || hazard.Kind is HazardKind.Conflict or HazardKind.RemoteConflict
               let binder = Binder(call, [])
               let first = Imported(call, hazard.First, binder)
               let second = Imported(call, hazard.Second, binder)
               where !first.Memory.IsConstant && !second.Memory.IsConstant
               select new Hazard(isProtected
                   ? hazard.Kind
                   : HazardKind.Conflict, Unblurred(first) with { Path = State.Path }, Unblurred(second)),
        ];
        return step;
    }

    private Value ImportResults(Call call, Summary summary, Renaming binder)
    {
        Assume(binder.Apply(summary.OnReturn));
        if (summary.Written.Count > 0)
        {
            Emit(StepKind.Junction);
        }

        foreach (var region in summary.Written)
        {
            MarkWritten(region.Select(binder.Apply));
        }

        var method = call.Method;
        bool isCreation = method.MethodKind == MethodKind.Constructor
            && call.Operation.Kind == OperationKind.ObjectCreation;
        foreach (var slot in summary.Outputs.Keys.Where(_ => !isCreation))
        {
            if (call.PlaceOf(slot) is not { } place)
            {
                continue;
            }

            var value = Output(slot, place.Source.Type);
            if (slot == Slot.This && method.ContainingType.IsValueType)
            {
                Store(place with { Owner = null }, value, call.Operation.Syntax);
            }
            else
            {
                Update(place, value);
            }
        }

        return isCreation ? summary.Outputs.ContainsKey(Slot.This) ? Output(Slot.This, method.ContainingType)
            : call.This
            : method.RefKind == RefKind.None ? Output(Slot.Result, method.ReturnType)
            : Value.None.With(Value.Referent, summary.Outputs.TryGetValue(Slot.Result, out var reference)
                ? binder.Apply(reference).Field(Value.Referent) : Value.Ephemeral);

        Value Output(Slot slot, ITypeSymbol? type)
        {
            var output = summary.Outputs.TryGetValue(slot, out var found) ? found : Value.None;

            // A generic method knows nothing of a value's parts, but may hand the whole value on.
            var value = output.Parts.Aggregate(Value.None, (whole, part) =>
                part.Poly.AsAtom is { Kind: AtomKind.Input } input && InputOf(call, input) is var given
                && (given[input.Part] is null
                    || (given.Field(input.Part).Parts.Count > 1 && output.Field(part.Name).Parts.Count == 1))
                    ? whole.With(part.Name, given.Field(input.Part).With(Value.Referent, Value.None))
                    : new Value([.. whole.Parts, (part.Name, binder.Apply(part.Poly))]));
            return Completed(value, type, binder.Causes);
        }
    }

    private static Access Imported(Call call, Access access, Renaming binder)
    {
        var root = access.Memory.AsAtom;
        var argument = root?.Variable is Slot slot ? call.PlaceOf(slot) : null;
        return binder.Apply(access) with
        {
            Name = argument is null
            ? access.Name
            : NameOf(argument.Source),
            Field = ""
        };
    }

    private Renaming Binder(Call call, IReadOnlyList<Poly> causes) =>
        new(atom => Bind(call, atom), Loop) { Causes = causes };

    private Poly? Bind(Call call, Atom atom) => atom.Kind != AtomKind.Input ? null
        : InputOf(call, atom)[atom.Part] is { } value ? value
        : !Value.IsIdentity(atom.Part) ? null
        : Value.FieldOf(atom.Part) == Value.Referent ? Poly.Zero
        : Atom.Anywhere;

    private Value InputOf(Call call, Atom input) => input.Variable switch
    {
        Slot slot when call.PlaceOf(slot) is { } place => place.Loaded ?? Value.None,
        Slot { Ordinal: < 0 } => ValueOf(Slot.This, function.Symbol.ContainingType),
        ILocalSymbol local => ValueOf(local, local.Type),
        IParameterSymbol parameter => ValueOf(parameter, parameter.Type),
        IFieldSymbol field => ValueOf(field, field.Type),
        IPropertySymbol property => ValueOf(property, property.Type),
        _ => Value.None,
    };
}
