using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

internal sealed partial class Evaluator
{
    private readonly Dictionary<CaptureId, Place> capturedPlaces = [];

    private Value Capture(IFlowCaptureOperation capture)
    {
        var parent = capture.Value.Syntax.Parent;
        if (Assignments.IsOfLocation(capture))
        {
            // A compound assignment loads its target before it evaluates its right side.
            var place = Targets(capture.Value);
            bool loadsNow = parent is AssignmentExpressionSyntax
                && !parent.IsKind(SyntaxKind.SimpleAssignmentExpression);
            capturedPlaces[capture.Id] = loadsNow ? Loaded(place)! : place;
        }
        else
        {
            var value = parent is RefExpressionSyntax ? ReferenceTo(Locate(capture.Value)) : Evaluate(capture.Value);
            State = State.Set(capture.Id, value);
            if (Shapes.IsEnumerator(capture.Value.Type) && capture.Value is IInvocationOperation { IsImplicit: true })
            {
                State = State.Set(new Cursor(capture.Id), Value.Number(-1));
            }
        }

        return Value.None;
    }

    private Value Assign(IOperation operation)
    {
        if (operation is ISimpleAssignmentOperation { IsRef: true } binding)
        {
            var reference = ReferenceTo(Locate(binding.Value));
            if (Locate(binding.Target) is { Variable: { } variable, Field: "" })
            {
                State = State.Set(variable, reference);
            }

            return Unknown(operation.Type, []);
        }

        var target = (operation as IAssignmentOperation)?.Target ?? ((IIncrementOrDecrementOperation)operation).Target;
        var place = Targets(target);
        var old = operation is ICompoundAssignmentOperation or IIncrementOrDecrementOperation
            ? Load(place)
            : Value.None;
        var value = operation switch
        {
            ICompoundAssignmentOperation compound => Narrowed(
                Operate(compound, compound.OperatorKind, compound.OperatorMethod, (
                    target, old), (compound.Value, Evaluate(compound.Value))),
                target.Type),
            IAssignmentOperation assignment => Evaluate(assignment.Value),
            _ when Shapes.IsInteger(target.Type) =>
                Narrowed(Value.Number(Number(old) + (operation.Kind == OperationKind.Increment ? 1 : -1)), target.Type),
            _ => old.IsView ? Blurred(old) : Unknown(target.Type, [.. old.Polys]),
        };
        if (IsInMemory(place)
            && operation.Syntax is AssignmentExpressionSyntax or PrefixUnaryExpressionSyntax
                or PostfixUnaryExpressionSyntax)
        {
            Gap(operation.Syntax);
        }

        Distribute(place, value, (operation as IAssignmentOperation)?.Value.Type, operation.Syntax);
        return operation is IIncrementOrDecrementOperation { IsPostfix: true } ? old : value;
    }

    private static bool IsInMemory(Place place) =>
        place.Element is { IsEphemeral: false } || place.Property is not null || place.Items?.Any(IsInMemory) == true;

    private Value Narrowed(Value value, ITypeSymbol? type) =>
        type?.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt16
            ? Unknown(type, [.. value.Polys])
            : value;

    private Place Targets(IOperation target) => target switch
    {
        IDeclarationExpressionOperation declaration => Targets(declaration.Expression),
        ITupleOperation tuple => new Place(target) { Items = [.. tuple.Elements.Select(Targets)] },
        _ => Locate(target),
    };

    /// <summary>Stores a value, deconstructing it as far as the target asks.</summary>
    private void Distribute(Place target, Value value, ITypeSymbol? type, SyntaxNode site)
    {
        if (target.Items is not { } items)
        {
            Store(target, value, site);
            return;
        }

        var parts = Deconstructed(target.Source, value, type, items.Count);
        for (int i = 0; i < items.Count; i++)
        {
            var completed = items[i].Items is null
                ? Completed(parts[i], items[i].Source.Type, [.. value.Polys])
                : parts[i];
            Distribute(items[i], completed, null, site);
        }
    }

    private Value[] Deconstructed(IOperation source, Value value, ITypeSymbol? type, int count)
    {
        var method = type is { IsTupleType: false }
            ? type.GetMembers("Deconstruct").OfType<IMethodSymbol>()
                .FirstOrDefault(each => each.Parameters.Length == count)
            : null;
        if (method is null)
        {
            return [.. Enumerable.Range(1, count).Select(item => value.Field($".Item{item}"))];
        }

        // A record's method hands out the fields that its parameters are named after.
        if (model.SummaryOf(method, cancel) is not { } summary)
        {
            return [.. method.Parameters.Select(parameter => value.Field(Shapes.FieldName(parameter)))];
        }

        var call = new Call(
            method, source, Held(source, value), [.. method.Parameters.Select(_ => Held(source, Value.None))]);
        var binder = Binder(call, [.. value.Polys]);
        Import(call, summary, isRemote: false, isCertain: false);
        return [.. method.Parameters.Select(parameter =>
            summary.Outputs.TryGetValue(new Slot(parameter.Ordinal), out var output)
                ? binder.Apply(output)
                : Value.None)];
    }
}
