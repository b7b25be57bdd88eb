using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

internal sealed partial class Evaluator
{
    private const int MaxNameLength = 40;

    private static Place Held(IOperation source, Value value) => new(source) { Loaded = value };

    private static string NameOf(IOperation? source) =>
        source?.Syntax is { Span.Length: <= MaxNameLength } node && node.ToString() is var text && !text.Contains('\n')
            ? text.Replace(".Read()", "").Replace(".Write()", "")
            : "the data";

    /// <summary>Evaluates the operands of a location, without loading from it.</summary>
    private Place Locate(IOperation operation) => operation switch
    {
        { ConstantValue.HasValue: true } => Held(operation, Evaluate(operation)),
        ILocalReferenceOperation local => Variable(operation, local.Local, local.Local.Type),
        IParameterReferenceOperation { Parameter: var parameter } =>
            Constructors.IsPrimary(parameter)
                ? Variable(operation, Slot.This, parameter.ContainingType) with { Field = Shapes.FieldName(parameter) }
                : Variable(operation, parameter, parameter.Type),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.PatternInput } =>
            Held(operation, patternInput),
        IInstanceReferenceOperation => Variable(operation, Slot.This, operation.Type),
        IFlowCaptureReferenceOperation capture =>
            capturedPlaces.TryGetValue(capture.Id, out var place)
                ? place
                : Variable(operation, capture.Id, operation.Type),
        IFieldReferenceOperation { Instance: { } owner } field => Member(Locate(owner), field),
        IFieldReferenceOperation or IEventReferenceOperation { Instance: null } =>
            Static((IMemberReferenceOperation)operation),
        IPropertyReferenceOperation property => Property(property),
        IImplicitIndexerReferenceOperation indexer => FromEndOrRange(indexer),
        IArrayElementReferenceOperation element => ManagedElement(element),
        IInvocationOperation invocation => Result(invocation, Invoke(invocation)),
        IDeclarationExpressionOperation declaration => Locate(declaration.Expression),
        IDiscardOperation => new Place(operation),
        _ when IsPointerAccess(operation) => Pointee(operation),
        _ => Held(operation, Evaluate(operation)),
    };

    private Place Variable(IOperation source, object variable, ITypeSymbol? type)
    {
        var place = new Place(source) { Variable = variable, VariableType = type };
        return State.Variables.TryGetValue(variable, out var value)
            && value[Value.Referent + Value.MemoryPart] is not null
            ? place with { Element = value.Field(Value.Referent), Name = NameOf(source) }
            : place;
    }

    private static Place Result(
        IOperation source, Value value) => value.Field(Value.Referent) is { IsView: true } element
        ? new Place(source) { Element = element, Name = NameOf(source) }
        : Held(source, value);

    private Place Member(Place owner, IMemberReferenceOperation member)
    {
        string field = Shapes.FieldName(member.Member);
        if (owner.Property is not null || owner.Loaded is not null)
        {
            owner = Loaded(owner)!;
            return Held(member, Completed(owner.Loaded!.Field(field), member.Type, [])) with { Owner = OwnerOf(owner) };
        }

        var holder = owner.Source.Type is { IsReferenceType: true } ? OwnerOf(Loaded(owner)) : owner.Owner;
        return owner with { Source = member, Field = owner.Field + field, Owner = holder };
    }

    private Place Static(IMemberReferenceOperation reference)
    {
        bool isFixed = reference.Member is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null };
        if ((isFixed ? model.Statics.Of(reference.Member, cancel) : "is a mutable static") is { } reason)
        {
            Report(Rule.UnrepeatableCall, Nondeterminism.NameOf(reference.Member), reason, reference.Syntax);
        }

        return isFixed
            ? Variable(reference, reference.Member, reference.Type) with { Owner = reference.Member }
            : new Place(reference);
    }

    private Place Property(IPropertyReferenceOperation reference)
    {
        var property = reference.Property;
        if (reference.Instance is null
            && (Nondeterminism.IsStorage(property) || Boundaries.IsPpmType(property.ContainingType, "Capsule")))
        {
            return Static(reference);
        }

        var owner = reference.Instance is null ? null : Locate(reference.Instance);
        if (owner is not null && !property.IsIndexer
            && model.Shapes.HasField(property.ContainingType, Shapes.FieldName(property)))
        {
            return Member(owner, reference);
        }

        // A half-typed property has no accessor.
        if ((Accessors.Getter(property) ?? Accessors.Setter(property)) is not { } accessor)
        {
            return new Place(reference);
        }

        var call = new Call(accessor, reference, Loaded(owner), Arguments(reference.Arguments));
        return Shapes.IsView(property.ContainingType) ? ViewProperty(property, call)
            : property.RefKind != RefKind.None ? Result(reference, Invoke(call))
            : new Place(reference) { Property = (property, call), Owner = OwnerOf(call.Receiver) };
    }

    private Place ManagedElement(IArrayElementReferenceOperation element)
    {
        var array = Loaded(Locate(element.ArrayReference))!;
        var causes = element.Indices.SelectMany(index => Evaluate(index).Polys).ToList();
        MayThrow();
        return Held(element, Unknown(element.Type, causes)) with { Owner = OwnerOf(array) };
    }

    private Place Pointee(IOperation access)
    {
        var operands = access.ChildOperations.Select(Evaluate).ToList();
        return new Place(access) { Element = Blurred(operands[0]), Name = NameOf(access.ChildOperations.First()) };
    }

    private Place? Loaded(Place? place) => place is null ? null : place with { Loaded = Load(place) };

    private Value Load(Place place)
    {
        var type = place.Source.Type;
        if (place.Loaded is { } loaded)
        {
            return loaded;
        }

        if (place.Property is var (property, call))
        {
            return Accessors.Getter(property) is null ? Unknown(type, []) : Invoke(call);
        }

        if (place.Element is { } element)
        {
            Access(AccessKind.Read, place, place.Source.Syntax);
            if (place.Variable is not IParameterSymbol)
            {
                return Content(element, place.Field, type);
            }
        }

        if (place.Variable is null)
        {
            return Unknown(type, []);
        }

        var value = ValueOf(place.Variable, place.VariableType);
        return place.Field.Length == 0 && place.Element is null ? value : Completed(value.Field(place.Field), type, []);
    }

    private Value ValueOf(object variable, ITypeSymbol? type) =>
        function.Untracked.Contains(variable) ? Unknown(type, [])
        : State.Variables.TryGetValue(variable, out var value) ? value
        : variable is ISymbol outer && type is not null && !Assignments.IsDeclaredIn(outer, function.Symbol)
            ? function.Input(outer, type)
        : Unknown(type, []);

    private void Store(Place place, Value value, SyntaxNode site)
    {
        Change(place.Owner, site);
        if (place.Property is var (property, call) && Accessors.Setter(property) is { } setter)
        {
            Invoke(call with { Method = setter, Arguments = [.. call.Arguments, Held(place.Source, value)] });
        }

        if (place.Element is { } element && Access(AccessKind.Write, place, site) is not null)
        {
            MarkWritten(Region.Of(element.Slice(0, 1)) with { Field = place.Field });
            Remember(element, place.Field, value);
        }

        Update(place, value);
    }

    /// <summary>What leads to the object that a loaded place refers to, or lies in.</summary>
    private static object? OwnerOf(Place? place) =>
        place is { Source.Type.IsReferenceType: true }
        && place.Loaded?[""]?.AsAtom?.Variable is (Slot or ISymbol { IsStatic: true }) and var variable
            ? variable
            : place?.Owner;

    /// <summary>An object changes. That outlives the capsule if it is a static's, which a caller's may be.</summary>
    private void Change(object? owner, SyntaxNode site)
    {
        if (owner is ISymbol member)
        {
            Report(Rule.UnrepeatableCall, Nondeterminism.NameOf(member), "is static state that this changes", site);
        }
        else if (owner is Slot slot)
        {
            trace.Changed.Add(slot);
        }
    }

    /// <summary>Changes the variable that holds the place, if one does.</summary>
    private void Update(Place place, Value value)
    {
        if (place is { Variable: { } variable, Owner: not ISymbol })
        {
            bool isWhole = place.Field.Length == 0;
            var old = isWhole && place.Element is null ? Value.None : ValueOf(variable, place.VariableType);
            if (isWhole || model.Shapes.HasField(place.VariableType, place.Field))
            {
                State = State.Set(
                    variable,
                    isWhole ? value.With(Value.Referent, old.Field(Value.Referent)) : old.With(place.Field, value));
            }
        }
    }

    private Step? Access(AccessKind kind, Place place, SyntaxNode site, Func<Access, Access>? refine = null)
    {
        if (place.Bounds != Fact.True)
        {
            MayThrow();
        }

        var access = new Access(kind, place.Element!.Memory, place.Element.Start, place.Bounds, place.Name)
        {
            Field = place.Field,
        };
        return Emit(refine?.Invoke(access) ?? access, site);
    }

    /// <summary>The value of a ref variable that refers to the place.</summary>
    private Value ReferenceTo(Place place)
    {
        Assume(place.Bounds);

        // A write through a reference to a field must not pass for a write of the whole element.
        var element = place.Element ?? Value.Ephemeral;
        return Value.None.With(Value.Referent, place.Field.Length == 0 ? element : Blurred(element.Slice(0, 1)));
    }
}
