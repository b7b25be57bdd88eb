using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Effects;

/// <summary>Finds the bodies of a compilation's methods, and what each calls.</summary>
internal sealed class FunctionSource(Compilation compilation, Shapes shapes, Implementations implementations)
{
    private readonly Dictionary<IMethodSymbol, Function?> functions = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<SyntaxTree, SemanticModel> semantics = [];

    /// <summary>The declaration that a call names: not constructed, not reduced, and the part with the body.</summary>
    public static IMethodSymbol Definition(IMethodSymbol method) =>
        (method.ReducedFrom ?? method).OriginalDefinition is var definition
            ? definition.PartialImplementationPart ?? definition
            : method;

    /// <summary>The runtime's own members, whose meaning the evaluator knows or does not need.</summary>
    public static bool IsIntrinsic(IMethodSymbol method) =>
        Shapes.IsView(method.ContainingType)
        || (method.ContainingType is { Name: "Fork" or "Capsule" or "PArray" or "Machine" } type
            && Boundaries.IsPpmType(type, type.Name));

    public SemanticModel SemanticsOf(SyntaxTree tree) =>
        semantics.TryGetValue(tree, out var known) ? known : semantics[tree] = compilation.GetSemanticModel(tree);

    /// <summary>Null if the body is not in this compilation.</summary>
    public Function? Of(IMethodSymbol method, CancellationToken cancel)
    {
        method = Definition(method);
        if (!functions.TryGetValue(method, out var function))
        {
            functions[method] = function = IsIntrinsic(method) ? null : Declared(method, cancel);
        }

        return function;
    }

    public List<Function> CalleesOf(Function function, CancellationToken cancel) =>
    [
        .. Callees.Of(function, (nested, graph) => Register(nested, graph, function), cancel)
            .SelectMany(callee => implementations.Of(callee).Prepend(callee))
            .Select(callee => Of(callee, cancel)).OfType<Function>().Distinct(),
    ];

    /// <summary>A block of ordinary code, and the lambdas and local functions in it.</summary>
    public IEnumerable<Function> HostFunctions(IMethodSymbol method, ControlFlowGraph graph, CancellationToken cancel)
    {
        var untracked = Assignments.Untracked(graph.OriginalOperation);
        var pending = new Queue<Function>([Host(method, graph)]);
        while (pending.Count > 0)
        {
            yield return pending.Peek();
            Callees.Of(pending.Dequeue(), (nested, nestedGraph) => pending.Enqueue(Host(nested, nestedGraph)), cancel);
        }

        Function Host(IMethodSymbol symbol, ControlFlowGraph body) =>
            new(symbol, body.OriginalOperation.Syntax, [body], untracked, shapes) { IsHost = true };
    }

    private void Register(IMethodSymbol nested, ControlFlowGraph graph, Function parent)
    {
        if (!functions.TryGetValue(nested, out var known) || known is null)
        {
            functions[nested] = new Function(nested, graph.OriginalOperation.Syntax, [graph], parent.Untracked, shapes);
        }
    }

    private Function? Declared(IMethodSymbol method, CancellationToken cancel)
    {
        // A constructor that nobody wrote still runs the initialisers.
        bool isImplicit = method is { IsImplicitlyDeclared: true, MethodKind: MethodKind.Constructor, Parameters: [] };
        if ((isImplicit ? method.ContainingType : (ISymbol)method).DeclaringSyntaxReferences
            is not [var declaration, ..]
            || !compilation.ContainsSyntaxTree(declaration.SyntaxTree))
        {
            return null;
        }

        var node = declaration.GetSyntax(cancel);
        bool hasBody = node is BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or ArrowExpressionClauseSyntax;
        var body = hasBody ? GraphOf(node, cancel) : null;
        if (body is null && !isImplicit && !Constructors.IsPrimary(method))
        {
            return null;
        }

        var graphs = Constructors.InitializersOf(method, node).Select(initializer => GraphOf(initializer, cancel))
            .Append(body).OfType<ControlFlowGraph>().ToList();
        var untracked = body is null ? [] : Assignments.Untracked(body.OriginalOperation);
        return new Function(method, node, graphs, untracked, shapes);
    }

    private ControlFlowGraph? GraphOf(SyntaxNode node, CancellationToken cancel) =>
        SemanticsOf(node.SyntaxTree).GetOperation(node, cancel) switch
        {
            IMethodBodyOperation { Parent: null } body => ControlFlowGraph.Create(body, cancel),
            IConstructorBodyOperation { Parent: null } body => ControlFlowGraph.Create(body, cancel),
            IBlockOperation { Parent: null } body => ControlFlowGraph.Create(body, cancel),
            IFieldInitializerOperation { Parent: null } field => ControlFlowGraph.Create(field, cancel),
            IPropertyInitializerOperation { Parent: null } property => ControlFlowGraph.Create(property, cancel),
            _ => null,
        };
}
