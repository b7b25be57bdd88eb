using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Checks;

/// <summary>
/// PPM108: follows scratch memory through locals, views, tuples and structs, to a place that outlives it.
/// What passes through another method is left to the simulator's check of freed memory.
/// </summary>
internal sealed class ScratchCheck(Problems problems)
{
    /// <summary>For each variable that may hold scratch, the function that asked for it.</summary>
    private readonly Dictionary<ISymbol, IOperation> owners = new(SymbolEqualityComparer.Default);

    public static bool IsScratch(IMethodSymbol method) =>
        method.Name == "Scratch" && Boundaries.IsPpmType(method.ContainingType, "PArray");

    public void Check(IOperation body)
    {
        foreach (var operation in body.Descendants())
        {
            switch (operation)
            {
                case IVariableDeclaratorOperation { Initializer.Value: var value } declarator
                    when OwnerOf(value) is { } owner:
                    owners[declarator.Symbol] = owner;
                    break;
                case IAssignmentOperation assignment:
                    Assign(assignment.Target, assignment.Value);
                    break;
                case IReturnOperation { ReturnedValue: { } value } when OwnerOf(value) == FrameOf(operation)
                    && MethodScan.FunctionOf(operation) == FrameOf(operation):
                    problems.Report(Refusals.ScratchEscapes, value.Syntax, "returned");
                    break;
            }
        }
    }

    private void Assign(IOperation target, IOperation value)
    {
        target = (target as IDeclarationExpressionOperation)?.Expression ?? target;
        if (target is ITupleOperation targets)
        {
            var values = ((value as IConversionOperation)?.Operand ?? value) as ITupleOperation;
            for (int i = 0; i < targets.Elements.Length; i++)
            {
                Assign(targets.Elements[i], values?.Elements.ElementAtOrDefault(i) ?? value);
            }
        }
        else if (HoldsHandle(target.Type) && OwnerOf(value) is { } owner)
        {
            Store(target, owner, value.Syntax);
        }
        else if (Root(target) is ILocalReferenceOperation local && local == target && IsStraightLine(target))
        {
            owners.Remove(local.Local);
        }
    }

    private void Store(IOperation target, IOperation owner, SyntaxNode at)
    {
        switch (Root(target))
        {
            case ILocalReferenceOperation local:
                owners[local.Local] = owner;
                break;
            case IParameterReferenceOperation { Parameter: { RefKind: RefKind.None } parameter }:
                owners[parameter] = owner;
                break;
            case IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Ordinary } }:
                problems.Report(Refusals.ScratchEscapes, at, "handed back through a parameter");
                break;
            case IMemberReferenceOperation { Instance: null }:
                problems.Report(Refusals.ScratchEscapes, at, "stored in a static");
                break;
            case IPropertyReferenceOperation { Instance: { } handle } when IsHandle(handle.Type) && OwnerOf(handle) is null:
                problems.Report(Refusals.ScratchEscapes, at, "stored in persistent memory that outlives it");
                break;
        }
    }

    private static IOperation Root(IOperation target) =>
        target is IMemberReferenceOperation { Instance: { Type.IsValueType: true } instance } && !IsHandle(instance.Type)
            ? Root(instance)
            : target;

    private static bool IsStraightLine(IOperation target) =>
        target.Parent?.Parent is IExpressionStatementOperation { Parent: IBlockOperation block }
        && block.Parent == FrameOf(target);

    private IOperation? OwnerOf(IOperation? value) => value switch
    {
        _ when !HoldsHandle(value?.Type) => null,
        IInvocationOperation call when IsScratch(call.TargetMethod) => FrameOf(call),
        IInvocationOperation call => IsHandle(call.Instance?.Type) ? OwnerOf(call.Instance) : null,
        ILocalReferenceOperation local => OwnerOf(local.Local),
        IParameterReferenceOperation parameter => OwnerOf(parameter.Parameter),

        // An element of a scratch array is not scratch.
        IMemberReferenceOperation member => IsHandle(member.Instance?.Type) ? null : OwnerOf(member.Instance),
        IAssignmentOperation assignment => OwnerOf(assignment.Value),
        ISwitchExpressionOperation choice => FirstOwner(choice.Arms.Select(arm => arm.Value)),
        IObjectCreationOperation creation => FirstOwner(
            creation.Arguments.Select(argument => argument.Value).Concat(creation.Initializer?.Initializers ?? [])),
        IWithOperation with => FirstOwner([with.Operand, .. with.Initializer.Initializers]),
        IConversionOperation or IConditionalOperation or ICoalesceOperation or ITupleOperation =>
            FirstOwner(value.ChildOperations),
        _ => null,
    };

    private IOperation? OwnerOf(ISymbol variable) => owners.TryGetValue(variable, out var owner) ? owner : null;

    private IOperation? FirstOwner(IEnumerable<IOperation> values) =>
        values.Select(OwnerOf).FirstOrDefault(owner => owner is not null);

    /// <summary>The method body or fork branch in whose frame the operation runs.</summary>
    private static IOperation FrameOf(IOperation operation)
    {
        var function = MethodScan.FunctionOf(operation);
        return function.Parent is null || MethodScan.IsBranch(function) ? function : FrameOf(function);
    }

    private static bool IsHandle(ITypeSymbol? type) =>
        Boundaries.IsPpmType(type, "PArray") || Boundaries.IsPpmType(type, "PCell") || Boundaries.IsPpmType(type, "PMatrix");

    // The depth ends the search in a struct that contains itself, which is the user's error.
    private static bool HoldsHandle(ITypeSymbol? type, int depth = 0) =>
        IsHandle(type)
        || (type is INamedTypeSymbol { TypeKind: TypeKind.Struct, SpecialType: SpecialType.None } named
            && depth < 8
            && named.TypeArguments
                .Concat(named.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic).Select(f => f.Type))
                .Any(inner => HoldsHandle(inner, depth + 1)));
}
