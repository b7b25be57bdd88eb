using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

// The members of handles and spans, which are intrinsics.
internal sealed partial class Evaluator
{
    private Place ViewProperty(IPropertySymbol property, Call call)
    {
        var (view, source) = (call.This, call.Operation);
        return (property.Name, call.Arguments.Count) switch
        {
            ("Length" or "Rows", _) => Held(source, Value.Number(view.Length)),
            ("Columns", _) => Held(source, Value.Number(view.Columns)),
            ("Stride", _) => Held(source, Value.Number(view.Stride)),
            ("IsEmpty", _) => Held(source, Value.Number(arithmetic.Truth(Fact.AtMost(view.Length, 0), view.Length))),
            ("Value", _) => Element(call, 0),
            ("Current", _) => At(Element(call, 0), view, CursorOf(call) ?? Number(Value.None)),
            (_, > 0 and var indices) => Element(call, indices),
            _ => Held(source, Unknown(source.Type, [])),
        };
    }

    private Poly? CursorOf(Call call) =>
        State.Variables.TryGetValue(new Cursor(call.Receiver?.Variable), out var index) ? index[""] : null;

    /// <summary>The element that the call's first arguments select.</summary>
    private Place Element(Call call, int indices)
    {
        var view = call.This;
        var place = new Place(call.Operation) { Name = NameOf(call.Receiver?.Source), Owner = call.Receiver?.Owner };
        if (indices < 2)
        {
            return indices == 0 ? place with { Element = view } : At(place, view, Number(call[0]));
        }

        Poly row = Number(call[0]), column = Number(call[1]);
        return place with
        {
            Element = view.Slice((row * view.Stride) + column, 1),
            Bounds = view.Contains(
            row, column)
        };
    }

    private static Place At(Place place, Value view, Poly index) =>
        place with { Element = view.Slice(index, view.Length - index), Bounds = Fact.InRange(index, 0, view.Length) };

    private Place FromEndOrRange(IImplicitIndexerReferenceOperation indexer)
    {
        var view = Evaluate(indexer.Instance);
        if (!view.IsView)
        {
            return Held(indexer, Unknown(indexer.Type, [.. Evaluate(indexer.Argument).Polys]));
        }

        return Shapes.IsView(indexer.Type) && indexer.Argument.Type?.Name == "Range"
            ? Held(indexer, Range(view, indexer.Argument))
            : At(new Place(indexer) { Name = NameOf(indexer.Instance) }, view, Position(view, indexer.Argument));
    }

    private Value Range(Value view, IOperation argument)
    {
        var (from, to) = argument is IRangeOperation range
            ? (range.LeftOperand is { } left
                ? Position(view, left)
                : 0, range.RightOperand is { } right ? Position(view, right) : view.Length)
            : (Position(view, argument), Number(Value.None));
        return Slice(view, from, to - from);
    }

    private Poly Position(Value view, IOperation index) => index switch
    {
        IConversionOperation { Operand: var number } when Shapes.IsInteger(number.Type) => Number(Evaluate(number)),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd =>
            view.Length - Number(Evaluate(fromEnd.Operand)),
        _ => Number(Unknown(null, [.. Evaluate(index).Polys])),
    };

    private Value Slice(Value view, Poly start, Poly length)
    {
        Require(Fits(start, length, view.Length));
        return view.Slice(start, length);
    }

    private static Fact Fits(Poly start, Poly length, Poly limit) =>
        Fact.All(Fact.AtMost(0, start), Fact.AtMost(0, length), Fact.AtMost(start + length, limit));

    /// <summary>What the runtime checks, and so holds from here on.</summary>
    private void Require(Fact fact)
    {
        MayThrow();
        Assume(fact);
    }

    /// <summary>Null if the method is none of a handle's or a span's that has a meaning of its own here.</summary>
    private Value? ViewMethod(Call call)
    {
        var (view, site) = (call.This, call.Operation.Syntax);
        Poly[] numbers = [.. call.Arguments.Select((_, i) => Number(call[i]))];
        switch (call.Method.Name, numbers)
        {
            case ("Read" or "Write" or "GetEnumerator", []):
                return view;
            case ("GetPinnableReference", []):
                return Value.None.With(Value.Referent, view);
            case ("Slice", [var start]):
                return Slice(view, start, view.Length - start);
            case ("Slice", [var start, var length]):
                return Slice(view, start, length);
            case ("Slice", [var row, var column, var rows, var columns]):
                Require(Fact.All(Fits(row, rows, view.Length), Fits(column, columns, view.Columns), Fact.AtMost(
                    view.Columns, view.Stride)));
                return Value.Matrix(view.Memory, view.Start + (row * view.Stride) + column, rows, columns, view.Stride);
            case ("Row", [var row]):
                Require(Fact.All(Fact.InRange(row, 0, view.Length), Fact.AtMost(view.Columns, view.Stride)));
                return view.Slice(row * view.Stride, view.Columns);
            case ("AsMatrix", [var rows, var columns]):
                return Value.Matrix(view.Memory, view.Start, rows, columns, columns);
            case ("Cell", _):
                var cell = Element(call, numbers.Length);
                Require(cell.Bounds);
                return cell.Element!.Slice(0, 1);
            case ("Set", [_, ..]):
                Store(Element(call, numbers.Length - 1), call[numbers.Length - 1], site);
                return Value.None;
            case ("ReadRacy" or "WriteRacy" or "Cam" or "Cas", _):
                return Racy(call, Element(call, 0), numbers.FirstOrDefault(), numbers.LastOrDefault());
            case ("MoveNext", []) when CursorOf(call) is { } index && index + 1 is var next:
                State = State.Set(new Cursor(call.Receiver!.Variable), Value.Number(next));
                return Value.Number(arithmetic.Truth(Fact.Less(next, view.Length), next, view.Length));
            case ("op_Equality" or "op_Inequality", _) when Shapes.IsHandle(call.Method.ContainingType):
                var same = AreSame(call[0], call[1]);
                return Value.Number(call.Method.Name == "op_Equality" ? same : 1 - same);
            case ("Equals", _) when Shapes.IsHandle(call.Method.Parameters[0].Type):
                return Value.Number(AreSame(view, call[0]));
            case ("MoveNext" or "Dispose" or "Reset" or "Equals" or "GetHashCode" or "op_Equality"
                or "op_Inequality", _):
            case ("ToString", _) when Shapes.IsHandle(call.Method.ContainingType):
                return Unknown(call.Method.ReturnType, []);
            default:
                return null;
        }
    }

    private Poly AreSame(Value left, Value right)
    {
        var parts = left.Parts.Select(part => (Left: part.Poly, Right: right[part.Name] ?? Number(Value.None)))
            .ToList();
        Poly[] causes = [.. left.Polys, .. right.Polys];
        return Roots.Of(left.Memory).Concat(Roots.Of(right.Memory)).Contains(Atom.Anywhere) || !left.IsView
            || left.IsEphemeral
            ? Number(Unknown(null, causes))
            : arithmetic.Truth(Fact.All(parts.Select(part => Fact.Equal(part.Left, part.Right))), causes);
    }

    private Value Racy(Call call, Place cell, Poly? expected, Poly? stored)
    {
        var kind = call.Method.Name switch
        {
            "ReadRacy" or "Read" => AccessKind.RacyRead,
            "WriteRacy" or "Write" or "Exchange" => AccessKind.RacyWrite,
            _ => IsResultRead(call) ? AccessKind.Cas : AccessKind.Cam,
        };
        var step = Access(kind, cell, call.Operation.Syntax, access =>
            access with { Expected = access.IsCam ? expected : null, Stored = stored });
        if (step is null || kind != AccessKind.RacyRead)
        {
            return Unknown(call.Method.ReturnType, []);
        }

        return Unknown(call.Method.ReturnType, [OutcomeOf(step)]);
    }

    private static bool IsResultRead(Call call) =>
        !call.Method.ReturnsVoid
        && call.Operation.Parent is not (IExpressionStatementOperation
            or ISimpleAssignmentOperation { Target: IDiscardOperation });

    /// <summary>New memory, from PArray or from a machine.</summary>
    private Value? Allocation(Call call)
    {
        if (!Shapes.IsHandle(call.Method.ReturnType))
        {
            return Boundaries.IsPpmType(call.Method.ContainingType, "PArray")
                ? Unknown(call.Method.ReturnType, [])
                : null;
        }

        bool hasLength = Boundaries.IsPpmType(call.Method.ContainingType, "PArray");
        var array = Value.View(new Atom(AtomKind.Fresh, Loop), 0, hasLength ? Number(call[0]) : Number(Value.None));
        if (call.Method.Name == "Allocate")
        {
            Emit(StepKind.Junction);
            MarkWritten(Region.Of(array));
        }

        return array;
    }

    /// <summary>Accesses some elements of a view. Gives what a read yields.</summary>
    private Poly? Touch(AccessKind kind, Value view, IOperation? source, SyntaxNode site)
    {
        if (view.IsEphemeral)
        {
            return null;
        }

        var (index, bounds, _) = view.AnyElement(Loop);
        Emit(new Access(kind, view.Memory, index, bounds, NameOf(source)), site);
        return Number(Value.None);
    }

    /// <summary>
    /// A view of the same memory, whose indices say nothing: it has another element type, or is a pointer.
    /// </summary>
    private Value Blurred(Value view)
    {
        if (view.IsEphemeral)
        {
            return Value.View(0, 0, Number(Value.None));
        }

        var memory = Atom.ChoiceOf([view.Memory], Loop);
        memory.Extent = view.Memory.AsAtom is { IsBlurred: true } earlier ? earlier.Extent : view;
        return Value.View(memory, Number(Value.None), Number(Value.None));
    }
}
