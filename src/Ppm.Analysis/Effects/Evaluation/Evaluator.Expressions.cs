using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

internal sealed partial class Evaluator
{
    private Value patternInput = Value.None;

    private Value Evaluate(IOperation operation)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (operation.ConstantValue.HasValue)
        {
            return Shapes.IsInteger(operation.Type)
                && Arithmetic.Constant(operation.ConstantValue.Value) is { } constant
                ? Value.Number(constant)
                : Computed(
                    FormattableString.Invariant($"{operation.Type?.Name} {operation.ConstantValue.Value}"),
                    operation.Type,
                    []);
        }

        return operation switch
        {
            IExpressionStatementOperation statement => Evaluate(statement.Operation),
            ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation
                or IFlowCaptureReferenceOperation or IFieldReferenceOperation or IPropertyReferenceOperation
                or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation or IInvocationOperation
                or IEventReferenceOperation { Instance: null } => Load(Locate(operation)),
            IFlowCaptureOperation capture => Capture(capture),
            IAssignmentOperation or IIncrementOrDecrementOperation => Assign(operation),
            IBinaryOperation binary => Binary(binary),
            IUnaryOperation unary => Unary(unary),
            IConversionOperation conversion => Convert(conversion),
            ITupleOperation tuple => tuple.Elements.Select((element, i) => (element, i))
                .Aggregate(Value.None, (value, item) => value.With($".Item{item.i + 1}", Evaluate(item.element))),
            IObjectCreationOperation creation => Create(creation),
            IArrayCreationOperation { DimensionSizes: [var size] } creation =>
                Sized(creation, size, creation.Initializer),
            { Syntax: StackAllocArrayCreationExpressionSyntax { Initializer: null }, Kind: OperationKind.None, ChildOperations.Count: 1 } =>
                Value.View(0, 0, Number(Evaluate(operation.ChildOperations.First()))),
            IDefaultValueOperation => Default(operation.Type),
            IDelegateCreationOperation creation => Delegate(creation.Target),
            IIsPatternOperation test => Value.Number(Match(test.Pattern, Evaluate(test.Value))),
            IAddressOfOperation address => ReferenceTo(Locate(address.Reference)).Field(Value.Referent),
            _ when IsPointerAccess(operation) => Load(Locate(operation)),
            _ => Opaque(operation),
        };
    }

    private Value Sized(IOperation array, IOperation size, IOperation? elements)
    {
        var length = Number(Evaluate(size));
        var causes = elements is null ? [] : Evaluate(elements).Polys.ToList();
        return Unknown(array.Type, causes).With(Value.LengthPart, Value.Number(length));
    }

    private Value Opaque(IOperation operation)
    {
        var operands = operation.ChildOperations.Select(Evaluate).ToList();
        if (operation is ISpreadOperation && operands is [{ IsView: true } spread])
        {
            Touch(AccessKind.Read, spread, operation.ChildOperations.First(), operation.Syntax);
        }

        // What a fixed statement takes the address of.
        return operation.Kind == OperationKind.None && operands is [{ IsView: true } view] ? view
            : Unknown(operation.Type, [.. operands.SelectMany(operand => operand.Polys)]);
    }

    /// <summary>A value of which nothing is known. A handle may be of any memory, and a span is ephemeral.</summary>
    private Value Unknown(ITypeSymbol? type, IReadOnlyList<Poly> causes) => Completed(Value.None, type, causes);

    private Value Completed(Value value, ITypeSymbol? type, IReadOnlyList<Poly> causes) => type is null
        ? Value.Number(new Atom(AtomKind.Unknown, Loop) { Causes = causes })
        : new Value([.. model.Shapes.Of(type).Select(part => (part.Name, value[part.Name] ?? Unknown(part, causes)))]);

    private Poly Unknown((string Name, ITypeSymbol Type) part, IReadOnlyList<Poly> causes)
    {
        if (Value.IsIdentity(part.Name))
        {
            return Shapes.IsHandle(part.Type) ? Atom.Anywhere : Poly.Zero;
        }

        var atom = new Atom(AtomKind.Unknown, Loop) { Causes = causes };
        atom.Definition = Shapes.RangeOf(part.Type, atom, part.Name);
        return atom;
    }

    private static bool IsPrimitive(ITypeSymbol? type) =>
        Shapes.IsInteger(type) || type?.SpecialType is SpecialType.System_Single or SpecialType.System_Double;

    /// <summary>
    /// A number of which nothing is known, but that the same operation on the same operands gives it again.
    /// </summary>
    private Value Computed(string operation, ITypeSymbol? type, Value[] operands)
    {
        Poly[] causes = [.. operands.SelectMany(operand => operand.Polys)];
        return IsPrimitive(type) && operands.Length <= 2 && operands.All(operand => operand.Parts is [("", _)])
            ? Value.Number(arithmetic.Define(
                operation,
                causes.FirstOrDefault() ?? 0,
                causes.LastOrDefault() ?? 0,
                number => Shapes.RangeOf(type, number) ?? Fact.True))
            : Unknown(type, causes);
    }

    private Value Default(ITypeSymbol? type) => Unknown(type, []).Select((_, _) => 0);

    private Poly Number(Value value) => value[""] ?? new Atom(AtomKind.Unknown, Loop) { Causes = [.. value.Polys] };

    private Value Binary(IBinaryOperation binary)
    {
        // A long sum nests to the left, and must not take a stack frame for each term.
        var pending = new Stack<IBinaryOperation>([binary]);
        while (pending.Peek().LeftOperand is IBinaryOperation { ConstantValue.HasValue: false } inner)
        {
            pending.Push(inner);
        }

        return pending.Aggregate(Evaluate(pending.Peek().LeftOperand), (left, next) =>
            Operate(next, next.OperatorKind, next.OperatorMethod, (
                next.LeftOperand, left), (next.RightOperand, Evaluate(next.RightOperand))));
    }

    private Value Operate(
        IOperation operation,
        BinaryOperatorKind kind,
        IMethodSymbol? method,
        (IOperation Source, Value Value) left,
        (IOperation Source, Value Value) right)
    {
        if (method is not null && !Shapes.IsInteger(method.ContainingType))
        {
            return Invoke(
                new Call(method, operation, null, [Held(left.Source, left.Value), Held(right.Source, right.Value)]));
        }

        if (kind is BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder && !right.Source.ConstantValue.HasValue)
        {
            bool isIntegral = Shapes.IsInteger(left.Source.Type) && Shapes.IsInteger(right.Source.Type);
            Require(isIntegral ? divisors.AfterDivisionBy(Number(right.Value)) : Fact.True);
        }
        else if (operation is IBinaryOperation { IsChecked: true } or ICompoundAssignmentOperation { IsChecked: true })
        {
            MayThrow();
        }

        if (operation.Type is IPointerTypeSymbol)
        {
            return Blurred(left.Value.IsView ? left.Value : right.Value);
        }

        bool isLogical = operation.Type?.SpecialType == SpecialType.System_Boolean;
        return Shapes.IsInteger(left.Source.Type) && Shapes.IsInteger(right.Source.Type)
            && arithmetic.Binary(kind, Number(left.Value), Number(right.Value), isLogical) is { } result
            ? Value.Number(result)
            : IsPrimitive(left.Source.Type)
                ? Computed($"{kind} {left.Source.Type!.Name}", operation.Type, [left.Value, right.Value])
            : Unknown(operation.Type, [.. left.Value.Polys, .. right.Value.Polys]);
    }

    private Value Unary(IUnaryOperation unary)
    {
        var operand = Evaluate(unary.Operand);
        if (unary.OperatorMethod is { } method && unary.OperatorKind != UnaryOperatorKind.Hat)
        {
            return Invoke(new Call(method, unary, null, [Held(unary.Operand, operand)]));
        }

        return (Shapes.IsInteger(unary.Type), unary.OperatorKind) switch
        {
            (true, UnaryOperatorKind.Plus) => operand,
            (true, UnaryOperatorKind.Minus) => Value.Number(-Number(operand)),
            (true, UnaryOperatorKind.Not) => Value.Number(1 - Number(operand)),
            (true, UnaryOperatorKind.BitwiseNegation) => Value.Number(-1 - Number(operand)),
            _ => Unknown(unary.Type, [.. operand.Polys]),
        };
    }

    private Value Convert(IConversionOperation conversion)
    {
        var operand = Evaluate(conversion.Operand);
        var (from, to) = (conversion.Operand.Type, conversion.Type);
        if (conversion.IsChecked || (!conversion.Conversion.IsImplicit && !conversion.Conversion.IsNumeric))
        {
            MayThrow();
        }

        if (Shapes.IsInteger(from) && Shapes.IsInteger(to))
        {
            bool keepsValue = conversion.Conversion.IsImplicit || conversion.IsChecked;
            return arithmetic.Converted(Number(operand), from!, to!, keepsValue) is { } number
                ? Value.Number(number)
                : Computed($"({to!.Name})", to, [operand]);
        }

        if (conversion.OperatorMethod is { } method && !Shapes.IsFramework(method))
        {
            return Invoke(new Call(method, conversion, null, [Held(conversion.Operand, operand)]));
        }

        // A handle stays one when it is boxed, as an IEnumerable for instance, and so does a delegate or an object.
        return to is IPointerTypeSymbol && !SymbolEqualityComparer.Default.Equals(from, to) ? Blurred(operand)
            : from is IArrayTypeSymbol && Shapes.IsSpan(to) && operand[Value.LengthPart] is { } length
                ? Value.View(0, 0, length)
            : operand.IsView || operand[""]?.AsAtom is { Target: not null } ? operand
            : to is { IsReferenceType: true } && operand[""]?.AsAtom is { Type: not null } ? operand
            : to is { IsReferenceType: true } && from is { TypeKind: TypeKind.Struct } && !Shapes.IsFramework(from)
                ? AsObject(operand, from)
            : IsPrimitive(from) && IsPrimitive(to) ? Computed($"({to!.Name})", to, [operand])
            : to is { IsValueType: true } && (Shapes.IsInteger(from) || Shapes.IsInteger(to) || Shapes.IsView(to))
                ? conversion.Operand is IDefaultValueOperation ? Default(to) : Unknown(to, [.. operand.Polys])
            : conversion.Operand.ConstantValue is { HasValue: true, Value: null } ? Default(to)
            : Completed(operand, to, [.. operand.Polys]);
    }

    private Value Delegate(IOperation target)
    {
        var method = (target as IFlowAnonymousFunctionOperation)?.Symbol
            ?? (target as IMethodReferenceOperation)?.Method;
        var receiver = target is IMethodReferenceOperation { Instance: { } instance } ? Evaluate(instance) : null;
        return method is null
            ? Evaluate(target)
            : Value.Number(new Atom(AtomKind.Unknown, Loop) { Target = method, Extent = receiver });
    }

    /// <summary>Whether the pattern matches, as a truth value. Its variables are assigned on the way.</summary>
    private Poly Match(IPatternOperation pattern, Value input)
    {
        if (((pattern as IDeclarationPatternOperation)?.DeclaredSymbol
            ?? (pattern as IRecursivePatternOperation)?.DeclaredSymbol) is ILocalSymbol local)
        {
            State = State.Set(local, Completed(input, local.Type, [.. input.Polys]));
        }

        var (kind, operand) = pattern switch
        {
            IConstantPatternOperation constant => (BinaryOperatorKind.Equals, constant.Value),
            IRelationalPatternOperation relational => (relational.OperatorKind, relational.Value),
            _ => (BinaryOperatorKind.None, null),
        };
        switch (pattern)
        {
            case { } when Shapes.IsInteger(pattern.InputType) && operand is not null:
                return arithmetic.Binary(kind, Number(input), Number(Evaluate(operand)), isLogical: false)!;
            case IDiscardPatternOperation or IDeclarationPatternOperation { MatchesNull: true }:
                return 1;
            case INegatedPatternOperation negated:
                return 1 - Match(negated.Pattern, input);
            case IBinaryPatternOperation binary:
                return arithmetic.Binary(
                    binary.OperatorKind,
                    Match(binary.LeftPattern, input),
                    Match(binary.RightPattern, input),
                    isLogical: true)!;
            case IListPatternOperation when input.IsView:
                return Touch(AccessKind.Read, input, pattern, pattern.Syntax) ?? Number(Value.None);
        }

        var causes = input.Polys.ToList();
        if (pattern is IRecursivePatternOperation { DeconstructionSubpatterns: [_, ..] items } positional)
        {
            var parts = Deconstructed(pattern, input, positional.MatchedType, items.Length);
            causes.AddRange(
                items.Select((item, i) => Match(item, Completed(parts[i], item.InputType, [.. input.Polys]))).ToList());
        }

        foreach (var property in (pattern as IRecursivePatternOperation)?.PropertySubpatterns ?? [])
        {
            patternInput = input;
            causes.Add(Match(property.Pattern, Evaluate(property.Member)));
        }

        return Number(Unknown(null, causes));
    }

    private static bool IsPointerAccess(IOperation operation) =>
        operation is { Kind: OperationKind.None, ChildOperations.Count: > 0 }
            && operation.ChildOperations.First().Type is IPointerTypeSymbol
        && (operation.Syntax is ElementAccessExpressionSyntax
            || operation.Syntax.IsKind(SyntaxKind.PointerIndirectionExpression)
            || operation.Syntax.Parent.IsKind(SyntaxKind.PointerMemberAccessExpression));
}
