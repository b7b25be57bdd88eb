using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

// Methods with neither source nor summary: the framework's, and those called through an interface or a delegate.
internal sealed partial class Evaluator
{
    private Value Foreign(Call call)
    {
        var method = call.Method;
        if (Shapes.IsFramework(method) && Intrinsic(call) is { } known)
        {
            return known;
        }

        bool returnsView = method.RefKind != RefKind.None
            || (Shapes.IsView(method.ReturnType) && !Shapes.IsHandle(method.ReturnType))
            || Shapes.IsSpan((method.MethodKind == MethodKind.Constructor) ? method.ContainingType : null);
        var operands = call.Arguments
            .Select((place, i) => (Place: place, Parameter: method.Parameters.ElementAtOrDefault(i)))
            .Concat(call.Receiver is { } receiver ? [(receiver, null)] : []).ToList();
        var views = operands.SelectMany(operand => ViewsIn(operand.Place.Loaded), (operand, view) =>
            (operand.Place.Source, View: Reach(call, view), Use: ForeignUse.Of(
                method, operand.Parameter, operand.Place.Source.Type))).ToList();
        if (returnsView && Shapes.IsFramework(method))
        {
            var blurred = Blurred(views.Count > 0 ? views[0].View : Value.Ephemeral);
            return method.RefKind == RefKind.None ? blurred : Value.None.With(Value.Referent, blurred);
        }

        MayThrow();
        views.Where(view => view.Use.Reads).ToList()
            .ForEach(view => Touch(AccessKind.Read, view.View, view.Source, call.Operation.Syntax));
        var source = call.Receiver is null ? call[0] : call.This;
        foreach (var (operand, whole, use) in views.Where(view => view.Use.Writes))
        {
            // A whole array that is copied into another whole one is taken to be as long.
            bool isPart = use.IsAsLongAsSource && source[Value.LengthPart] is not null
                && !(IsWhole(source) && IsWhole(whole));
            var view = isPart ? Slice(whole, 0, source.Length) : whole;
            Touch(AccessKind.Write, view, operand, call.Operation.Syntax);
            if (use.WritesAll)
            {
                MarkWritten(Region.Of(view));
            }
        }

        foreach (var (place, parameter) in operands.Where(
            operand => operand.Parameter?.RefKind is RefKind.Ref or RefKind.Out))
        {
            Update(place, Unknown(parameter!.Type, [.. call.Operands]));
        }

        if (call.Receiver is { } changed && !method.IsReadOnly && Assignments.CanChange(changed.Source.Type)
            && method.ContainingType.IsValueType)
        {
            Store(changed with { Owner = null }, Unknown(changed.Source.Type, []), call.Operation.Syntax);
        }

        MayThrow();
        var result = Unknown(
            method.MethodKind == MethodKind.Constructor ? method.ContainingType : method.ReturnType,
            [.. call.Operands]);
        return method.Name == "ToArray" && source.IsView
            ? result.With(Value.LengthPart, Value.Number(source.Length))
            : result;
    }

    private static bool IsWhole(Value view) => view.IsView && !view.IsEphemeral && view.Length.AsAtom is { } length
        && (length.Alternatives is [var (initial, _), ..] ? initial.AsAtom : length)
            is { Kind: AtomKind.Input, Part: var part }
        && part.Contains('@');

    private static IEnumerable<(Value View, bool IsReferent)> ViewsIn(Value? value) =>
        from part in value?.Parts ?? []
        where Value.IsIdentity(part.Name) && !part.Poly.IsConstant
        select (value!.Field(Value.FieldOf(part.Name)), Value.FieldOf(part.Name) == Value.Referent);

    /// <summary>A reference reaches one element, unless the method is one that goes on from there.</summary>
    private Value Reach(Call call, (Value View, bool IsReferent) operand) =>
        !operand.IsReferent ? operand.View
        : call.Method.Name is "LoadUnsafe" or "StoreUnsafe"
            && call.Method.Parameters.LastOrDefault()?.Name == "elementOffset"
            ? Number(call[call.Arguments.Count - 1]) is var offset
                ? operand.View.Slice(offset, operand.View.Length - offset)
                : operand.View
        : call.Method.ContainingType.Name is "Unsafe" or "MemoryMarshal"
            || call.Method.Name.EndsWith("Unsafe", StringComparison.Ordinal)
            ? operand.View
        : operand.View.Slice(0, 1);

    private Value? Intrinsic(Call call)
    {
        var method = call.Method;
        var first = call.PlaceOf(new Slot(0));
        var referent = call[0].Field(Value.Referent);
        switch (method.ContainingType.Name, method.Name)
        {
            case ("Interlocked" or "Volatile", _) when referent.IsView:
                return Atomic(call, first! with { Element = referent, Bounds = Fact.True });
            case ("MemoryMarshal", "GetReference"):
                return Value.None.With(Value.Referent, call[0].IsView ? call[0] : Value.Ephemeral);
            case ("MemoryMarshal", "CreateSpan" or "CreateReadOnlySpan"):
                return referent.Slice(0, Number(call[1]));
            case ("Unsafe", "Add") when referent.IsView:
                return Value.None.With(
                    Value.Referent, referent.Slice(Number(call[1]), referent.Length - Number(call[1])));
            case ("Unsafe", "AsRef") when referent.IsView:
                return Value.None.With(Value.Referent, referent);
            case ("Array", "get_Length" or "get_LongLength") when call.This[Value.LengthPart] is { } length:
                return Value.Number(length);
            case ("MemoryExtensions", "AsSpan") when call[0][Value.LengthPart] is { } length
                && method.Parameters.Skip(1).All(parameter => Shapes.IsInteger(parameter.Type)):
                return Value.View(0, 0, call.Arguments.Count switch
                {
                    1 =>
                    length,
                    2 => length - Number(call[1]),
                    _ => Number(call[2])
                });
            case ("BinaryPrimitives", _) when call[0].IsView
                && SizeOf(method.ReturnsVoid ? method.Parameters[^1].Type : method.ReturnType) is > 1 and var size:
                var word = Slice(call[0], 0, size);
                Touch(method.ReturnsVoid
                    ? AccessKind.Write
                    : AccessKind.Read, word, first!.Source, call.Operation.Syntax);
                return Unknown(method.ReturnType, []);
            case ("Debug" or "Trace", "Assert") or ("ArgumentOutOfRangeException", _) when Demand(call) is { } fact:
                Require(fact);
                return Value.None;
            case ("Nullable", "get_Value" or "GetValueOrDefault")
                when !Shapes.IsInteger(method.ReturnType) && call.Arguments.Count == 0:
                return call.This;
            case ("Vector" or "Vector128" or "Vector256" or "Vector512", "get_Count"):
                return Value.Number(
                    arithmetic.Define(method.ContainingType.ToDisplayString(), 0, 0, lanes => Fact.Less(0, lanes)));
            case ("Vector", ".ctor") when call[0].IsView:
                Touch(AccessKind.Read, call[0].Slice(
                    0, Lanes(method.ContainingType)), first!.Source, call.Operation.Syntax);
                return Unknown(method.ContainingType, []);
            case ("Vector", "CopyTo") when call[0].IsView && method.ContainingType.IsGenericType:
                Touch(AccessKind.Write, call[0].Slice(
                    0, Lanes(method.ContainingType)), first!.Source, call.Operation.Syntax);
                return Value.None;
        }

        bool isOfIntegers = method.IsStatic && Shapes.IsInteger(method.ReturnType)
            && method.Parameters.All(p => Shapes.IsInteger(p.Type));
        Value[] arguments = [.. call.Arguments.Select((_, i) => call[i])];
        if (isOfIntegers && arithmetic.Function(method.Name, [.. arguments.Select(Number)]) is { } result)
        {
            return Value.Number(result);
        }

        if (isOfIntegers && method is { ContainingType.Name: "BitOperations" or "Unsafe", Parameters.Length: <= 1 })
        {
            long least = method.Name == "SizeOf" ? 1 : 0;
            return Value.Number(
                arithmetic.Define(method.ToDisplayString(), call[0][""] ?? 0, 0, value => Fact.AtMost(least, value)));
        }

        if (method is { Name: "DivRem", Parameters: [var dividend, _] } && Shapes.IsInteger(dividend.Type)
            && arithmetic.Binary(BinaryOperatorKind.Divide, Number(call[0]), Number(call[1]), isLogical: false)
                is { } quotient)
        {
            Require(divisors.AfterDivisionBy(Number(call[1])));
            var remainder = Number(call[0]) - (quotient * Number(call[1]));
            return Value.None.With(".Item1", Value.Number(quotient)).With(".Item2", Value.Number(remainder));
        }

        bool isMath = method.ContainingType.Name is "Math" or "MathF" && IsPrimitive(method.ReturnType)
            && method.Parameters.All(parameter => parameter.RefKind == RefKind.None && IsPrimitive(parameter.Type));
        return isMath ? Computed(method.ToDisplayString(), method.ReturnType, arguments) : null;
    }

    private static int SizeOf(ITypeSymbol type) => type.SpecialType switch
    {
        SpecialType.System_Int16 or SpecialType.System_UInt16 => 2,
        SpecialType.System_Int32 or SpecialType.System_UInt32 or SpecialType.System_Single => 4,
        SpecialType.System_Int64 or SpecialType.System_UInt64 or SpecialType.System_Double => 8,
        _ => 0,
    };

    /// <summary>What holds once an assertion or an argument's check has passed.</summary>
    private Fact? Demand(Call call)
    {
        if (call.Method.Parameters is not [var tested, ..] || !Shapes.IsInteger(tested.Type))
        {
            return null;
        }

        Poly value = Number(call[0]), other = Number(call[1]);
        return call.Method.Name switch
        {
            "Assert" => arithmetic.Condition(value),
            "ThrowIfNegative" => Fact.AtMost(0, value),
            "ThrowIfNegativeOrZero" => Fact.Less(0, value),
            "ThrowIfZero" => Fact.Equal(value, 0).Not(),
            "ThrowIfEqual" => Fact.Equal(value, other).Not(),
            "ThrowIfNotEqual" => Fact.Equal(value, other),
            "ThrowIfLessThan" => Fact.AtMost(other, value),
            "ThrowIfLessThanOrEqual" => Fact.Less(other, value),
            "ThrowIfGreaterThan" => Fact.AtMost(value, other),
            "ThrowIfGreaterThanOrEqual" => Fact.Less(value, other),
            _ => null,
        };
    }

    private Poly Lanes(ITypeSymbol vector) =>
        arithmetic.Define(vector.ToDisplayString(), 0, 0, lanes => Fact.Less(0, lanes));

    private Value Atomic(Call call, Place cell)
    {
        var (name, site) = (call.Method.Name, call.Operation.Syntax);
        cell = cell with { Name = cell.Name.Length > 0 ? cell.Name : NameOf(cell.Source) };
        if (name != "Read")
        {
            Update(cell, Unknown(cell.Source.Type, []));
        }

        if (name is "Read" or "Write" or "CompareExchange" || (name == "Exchange" && !IsResultRead(call)))
        {
            return Racy(call, cell, Number(call[2]), name == "Read" ? null : Number(call[1]));
        }

        Access(AccessKind.Read, cell, site, access => access with { IsAtomic = true });
        Access(AccessKind.Write, cell, site, access => access with { IsAtomic = true });
        return Unknown(call.Method.ReturnType, []);
    }
}
