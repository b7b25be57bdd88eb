using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Checks;

/// <summary>
/// PPM108: follows scratch memory through locals, views, tuples, structs and the results of helpers, to a place that
/// outlives it. What another method stores is left to the simulator's check of freed memory.
/// </summary>
/// <param name="problems">Takes the escapes.</param>
/// <param name="caller">In a helper, the frame that calls it, which owns the scratch that it asks for.</param>
/// <param name="depth">How many helpers deep this is.</param>
internal sealed class ScratchCheck(Problems problems, IOperation? caller = null, int depth = 0)
{
    private const int MaxDepth = 3;

    /// <summary>For each variable that may hold scratch, the function that asked for it.</summary>
    private readonly Dictionary<ISymbol, IOperation> owners = new(SymbolEqualityComparer.Default);
    private IOperation? ownerOfResult;

    public static bool MayGiveScratch(IMethodSymbol method) =>
        IsScratch(method) || (IsHelper(method) && !Boundaries.IsPersistent(method));

    public void Check(IOperation body)
    {
        foreach (var operation in body.Descendants())
        {
            Visit(operation);
        }
    }

    private static bool IsScratch(IMethodSymbol method) =>
        method.Name == "Scratch" && Boundaries.IsPpmType(method.ContainingType, "PArray");

    private static bool IsHelper(IMethodSymbol method) =>
        HoldsHandle(method.ReturnType) && !method.DeclaringSyntaxReferences.IsEmpty;

    private void Visit(IOperation operation)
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
            case IInvocationOperation
            {
                TargetMethod.Name: "Set" or "WriteRacy" or "Cam"
                or "Cas", Instance: { } handle
            } call
                when Persistence.IsHandle(handle.Type) && OwnerOf(call.Arguments[^1].Value) is not null:
                StoreIn(handle, call.Arguments[^1].Syntax);
                break;
            case ILoopOperation loop:
                // A first turn, so that the start of the body sees what its end assigns.
                loop.Descendants().OfType<IAssignmentOperation>().ToList().ForEach(Visit);
                break;
            case IReturnOperation { ReturnedValue: { } value } when OwnerOf(value) is { } owner:
                var function = MethodScan.FunctionOf(operation);
                ownerOfResult = function is IAnonymousFunctionOperation ? ownerOfResult : owner;
                if (owner == function)
                {
                    problems.Report(Refusals.ScratchEscapes, value.Syntax, "returned");
                }

                break;
        }
    }

    private void StoreIn(IOperation handle, SyntaxNode at)
    {
        if (OwnerOf(handle) is null)
        {
            problems.Report(Refusals.ScratchEscapes, at, "stored in persistent memory that outlives it");
        }
    }

    private IOperation? OwnerOfResult(IInvocationOperation call)
    {
        var (helper, compilation) = (call.TargetMethod.OriginalDefinition, call.SemanticModel!.Compilation);
        var syntax = helper.DeclaringSyntaxReferences[0].GetSyntax();
        var inside = new ScratchCheck(
            new(), Boundaries.IsPersistent(helper) ? null : caller ?? FrameOf(call), depth + 1);
        foreach (var argument in call.Arguments)
        {
            if (OwnerOf(argument.Value) is { } owner)
            {
                inside.owners[helper.Parameters[argument.Parameter!.Ordinal]] = owner;
            }
        }

        if (depth == MaxDepth
            || (Boundaries.IsPersistent(helper) && inside.owners.Count == 0)
            || !compilation.ContainsSyntaxTree(syntax.SyntaxTree)
            || compilation.GetSemanticModel(syntax.SyntaxTree).GetOperation(syntax) is not { } body)
        {
            return null;
        }

        inside.Check(body);
        return inside.ownerOfResult == body ? null : inside.ownerOfResult;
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
            case IPropertyReferenceOperation { Instance: { } handle } when Persistence.IsHandle(handle.Type):
                StoreIn(handle, at);
                break;
            case IInvocationOperation { Instance: { } handle } when Persistence.IsHandle(handle.Type):
                StoreIn(handle, at);
                break;
        }
    }

    private static IOperation Root(IOperation target) =>
        target is IMemberReferenceOperation { Instance: { Type.IsValueType: true } instance }
            && !Persistence.IsHandle(instance.Type)
            ? Root(instance)
            : target;

    private static bool IsStraightLine(IOperation target) =>
        target.Parent?.Parent is IExpressionStatementOperation { Parent: IBlockOperation block }
        && block.Parent == FrameOf(target);

    private IOperation? OwnerOf(IOperation? value) => value switch
    {
        _ when !HoldsHandle(value?.Type) => null,
        IInvocationOperation call when IsScratch(call.TargetMethod) => caller ?? FrameOf(call),
        IInvocationOperation call when Persistence.IsHandle(call.Instance?.Type) =>
            call.TargetMethod.OriginalDefinition.ReturnType is ITypeParameterSymbol ? null : OwnerOf(call.Instance),
        IInvocationOperation call when IsHelper(call.TargetMethod) => OwnerOfResult(call),
        ILocalReferenceOperation local => OwnerOf(local.Local),
        IParameterReferenceOperation parameter => OwnerOf(parameter.Parameter),

        // An element of a scratch array is not scratch.
        IMemberReferenceOperation member =>
            Persistence.IsHandle(member.Instance?.Type) ? null : OwnerOf(member.Instance),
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

    // The depth ends the search in a struct that contains itself, which is the user's error.
    private static bool HoldsHandle(ITypeSymbol? type, int depth = 0) =>
        Persistence.IsHandle(type)
        || (type is INamedTypeSymbol { TypeKind: TypeKind.Struct, SpecialType: SpecialType.None } named
            && depth < 8
            && named.TypeArguments
                .Concat(named.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic).Select(f => f.Type))
                .Any(inner => HoldsHandle(inner, depth + 1)));
}
