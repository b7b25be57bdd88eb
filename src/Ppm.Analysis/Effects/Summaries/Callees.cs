using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

/// <summary>Finds the methods whose summaries the evaluation of a function will ask for.</summary>
internal static class Callees
{
    /// <param name="nested">Is told of each local function and ordinary lambda.</param>
    public static List<IMethodSymbol> Of(
        Function function, Action<IMethodSymbol, ControlFlowGraph> nested, CancellationToken cancel)
    {
        var callees = new List<IMethodSymbol>();
        var graphs = new Queue<ControlFlowGraph>(function.Graphs);
        while (graphs.Count > 0)
        {
            var graph = graphs.Dequeue();
            foreach (var local in graph.LocalFunctions)
            {
                nested(local, graph.GetLocalFunctionControlFlowGraph(local, cancel));
            }

            foreach (var operation in graph.Blocks.SelectMany(Assignments.OperationsOf)
                .SelectMany(root => root.DescendantsAndSelf()))
            {
                if (operation is not IFlowAnonymousFunctionOperation lambda)
                {
                    callees.AddRange(CalledBy(operation).OfType<IMethodSymbol>());
                }
                else if (function.IsPersistent
                    && lambda.Parent?.Parent?.Parent is IInvocationOperation { TargetMethod: var fork }
                    && Boundaries.IsPpmType(fork.ContainingType, "Fork"))
                {
                    graphs.Enqueue(graph.GetAnonymousFunctionControlFlowGraph(lambda, cancel));
                }
                else
                {
                    nested(lambda.Symbol, graph.GetAnonymousFunctionControlFlowGraph(lambda, cancel));
                    callees.Add(lambda.Symbol);
                }
            }
        }

        return callees;
    }

    /// <summary>The methods that a callee can call on an argument that it knows only by an interface.</summary>
    public static IEnumerable<IMethodSymbol> OperatorsOf(IParameterSymbol parameter, ITypeSymbol? type)
    {
        List<ITypeSymbol> contracts = parameter.Type switch
        {
            ITypeParameterSymbol generic => [.. generic.ConstraintTypes.SelectMany(WithBases)],
            { TypeKind: TypeKind.Interface } contract => [.. WithBases(contract)],
            _ => [],
        };
        if (contracts.Count == 0 || type is not { TypeKind: TypeKind.Struct or TypeKind.Class }
            || Shapes.IsFramework(type) || Shapes.IsView(type))
        {
            return [];
        }

        return from contract in type.AllInterfaces
               where contracts.Any(known =>
                   SymbolEqualityComparer.Default.Equals(known.OriginalDefinition, contract.OriginalDefinition))
               from member in contract.GetMembers().OfType<IMethodSymbol>()
               select type.FindImplementationForInterfaceMember(member) as IMethodSymbol into method
               where method is not null
               select method;

        static IEnumerable<ITypeSymbol> WithBases(ITypeSymbol contract) => contract.AllInterfaces.Prepend(contract);
    }

    public static ITypeSymbol? TypeOf(IOperation argument) =>
        (argument is IConversionOperation conversion ? conversion.Operand : argument).Type;

    /// <summary>The persistent method Foo, if this is its generated FooCall.</summary>
    public static IMethodSymbol? PersistentMethodOf(IMethodSymbol call) =>
        !Boundaries.IsPpmType(call.ReturnType, "PersistentCall")
            || !call.Name.EndsWith("Call", StringComparison.Ordinal)
            ? null
        : call.ContainingType.OriginalDefinition.GetMembers(call.Name[..^"Call".Length]).OfType<IMethodSymbol>()
            .FirstOrDefault(method => Boundaries.IsPersistent(method) && method.Arity == call.Arity
                && Signature(method).SequenceEqual(Signature(call)));

    private static IEnumerable<string> Signature(IMethodSymbol method) =>
        method.OriginalDefinition.Parameters.Select(parameter => parameter.Type.ToDisplayString());

    private static IEnumerable<IMethodSymbol?> CalledBy(IOperation operation) => operation switch
    {
        IInvocationOperation { Instance.Type: { TypeKind: TypeKind.Struct } type } call
            when Implementations.IsDispatched(call.TargetMethod) =>
            [Implementations.In(type, call.TargetMethod)],
        IInvocationOperation call => [call.TargetMethod],
        IDeconstructionAssignmentOperation { Value.Type: { } type } =>
            [.. type.GetMembers("Deconstruct").OfType<IMethodSymbol>()],
        IRecursivePatternOperation pattern => [pattern.DeconstructSymbol as IMethodSymbol],
        IObjectCreationOperation creation => [creation.Constructor, .. Implementations.AllIn(creation.Type)],
        IPropertyReferenceOperation { Property: var property } =>
            [Accessors.Getter(property), Accessors.Setter(property)],
        IMethodReferenceOperation reference => [reference.Method],
        IBinaryOperation binary => [binary.OperatorMethod],
        ICompoundAssignmentOperation compound => [compound.OperatorMethod],
        IUnaryOperation unary => [unary.OperatorMethod],
        IConversionOperation { Type.IsReferenceType: true, Operand.Type: { IsValueType: true } boxed } conversion =>
            [conversion.OperatorMethod, .. Implementations.AllIn(boxed)],
        IConversionOperation conversion => [conversion.OperatorMethod],
        IArgumentOperation { Parameter: { } parameter } argument =>
            [.. OperatorsOf(parameter.OriginalDefinition, TypeOf(argument.Value))],
        _ => [],
    };
}
