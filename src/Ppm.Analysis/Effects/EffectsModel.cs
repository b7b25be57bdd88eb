using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>
/// What the methods of one compilation do to persistent memory. Methods are analysed when asked for, callees first and
/// once each, and all rules share the results. docs/analysis.md says how.
/// </summary>
public sealed class EffectsModel
{
    private static readonly ConditionalWeakTable<Compilation, EffectsModel> Models = new();
    private readonly object gate = new();
    private readonly FunctionSource source;
    private readonly ExternalSummaries external;
    private readonly Dictionary<Function, Analysis> finished = [];
    private readonly Dictionary<Function, Analysis> unfinished = [];
    private readonly Dictionary<SyntaxNode, List<Finding>> hostFindings = [];

    private EffectsModel(Compilation compilation)
    {
        Compilation = compilation;
        Implementations = new Implementations(compilation);
        source = new FunctionSource(compilation, Shapes, Implementations);
        Statics = new StaticInitializers(compilation, source);
        external = new ExternalSummaries(compilation);
    }

    internal Compilation Compilation { get; }

    internal Implementations Implementations { get; }

    internal StaticInitializers Statics { get; }

    internal Shapes Shapes { get; } = new();

    public static EffectsModel Of(Compilation compilation) =>
        Models.GetValue(compilation, key => new EffectsModel(key));

    /// <summary>Whether the method is the generated FooCall of a persistent method.</summary>
    public static bool StartsRun(IMethodSymbol method) => Callees.PersistentMethodOf(method) is not null;

    public static IEnumerable<INamedTypeSymbol> TypesOf(IAssemblySymbol assembly) =>
        Implementations.TypesIn(assembly.GlobalNamespace);

    /// <summary>Whether handles, or else spans and references too, go into or come out of the method.</summary>
    public bool TakesMemory(IMethodSymbol method, bool handlesOnly)
    {
        lock (gate)
        {
            var types = method.Parameters.Select(parameter => parameter.Type).Append(method.ReturnType);
            return (method.IsStatic ? types : types.Append(method.ContainingType)).Any(
                type => Shapes.HoldsView(type, handlesOnly))
                || (!handlesOnly && method.Parameters.Any(Assignments.IsReference));
        }
    }

    /// <summary>What is wrong in a [Persistent] or [Commit] method.</summary>
    public IReadOnlyList<Finding> FindingsIn(IMethodSymbol method, CancellationToken cancel)
    {
        // A local function is found by way of the method that declares it.
        if (method.ContainingSymbol is IMethodSymbol outer)
        {
            FindingsIn(outer, cancel);
        }

        return Analyse(method, cancel)?.Findings ?? [];
    }

    /// <summary>What is wrong with the arguments that ordinary code gives to FooCall methods.</summary>
    public IReadOnlyList<Finding> FindingsInHost(IMethodSymbol method, ControlFlowGraph body, CancellationToken cancel)
    {
        lock (gate)
        {
            if (hostFindings.TryGetValue(body.OriginalOperation.Syntax, out var known))
            {
                return known;
            }

            var functions = source.HostFunctions(method, body, cancel).ToList();
            foreach (var started in functions.SelectMany(host => Callees.Of(host, (_, _) => { }, cancel))
                .Select(Callees.PersistentMethodOf).OfType<IMethodSymbol>())
            {
                Analyse(started, cancel);
            }

            return hostFindings[body.OriginalOperation.Syntax] = [.. functions.SelectMany(
                host => Analyse(host, new SummaryBuilder(host, isRecursive: false), cancel).Findings)];
        }
    }

    /// <summary>The method's summary, as the key and value of an assembly's metadata attribute.</summary>
    public KeyValuePair<string, string>? Export(IMethodSymbol method, CancellationToken cancel)
    {
        lock (gate)
        {
            return Analyse(method, cancel)?.Summary is { } summary
                ? new(SummaryWriter.KeyPrefix + method.GetDocumentationCommentId(), SummaryWriter.Write(summary))
                : null;
        }
    }

    /// <summary>The commits that remove the conflicts of some writes, as far as these can be split.</summary>
    public ImmutableArray<SyntaxNode> PlanCommits(
        IMethodSymbol method, IReadOnlyList<SyntaxNode> writes, CancellationToken cancel)
    {
        lock (gate)
        {
            if (Boundaries.IsAutoCommit(method) || Analyse(method, cancel) is null
                || source.Of(method, cancel) is not { IsPersistent: true } function)
            {
                return [];
            }

            var graph = new CapsuleGraph();
            var trace = Evaluator.Evaluate(function, this, withGaps: true, cancel);
            return Placement(function, trace, graph, new ConflictCheck(graph, trace), cancel).Place(writes);
        }
    }

    internal ImmutableArray<SyntaxNode> PlanCommits(IMethodSymbol method, CancellationToken cancel) =>
        Analyse(method, cancel)?.Commits ?? [];

    /// <summary>Null if nothing is known of the method. One of this compilation must have been analysed.</summary>
    internal Summary? SummaryOf(IMethodSymbol method, CancellationToken cancel)
    {
        if (Shapes.IsFramework(method) || FunctionSource.IsIntrinsic(method))
        {
            return null;
        }

        return !SymbolEqualityComparer.Default.Equals(method.ContainingAssembly, Compilation.Assembly)
            ? external.Of(FunctionSource.Definition(method), cancel)
            : source.Of(method, cancel) is { } function
                && (finished.TryGetValue(function, out var analysis) || unfinished.TryGetValue(function, out analysis))
                ? analysis.Summary
            : null;
    }

    private Analysis? Analyse(IMethodSymbol method, CancellationToken cancel)
    {
        lock (gate)
        {
            if (source.Of(method, cancel) is not { } root)
            {
                return null;
            }

            var callees = new Dictionary<Function, List<Function>>();
            foreach (var component in finished.ContainsKey(root) ? [] : CallOrder.Components(root, UnfinishedCallees))
            {
                Solve(component, callees, cancel);
            }

            return finished[root];

            IEnumerable<Function> UnfinishedCallees(Function function) =>
                (callees[function] = source.CalleesOf(function, cancel)).Where(callee => !finished.ContainsKey(callee));
        }
    }

    /// <summary>
    /// Analyses mutually recursive functions until no summary grows, in an order that does not depend on who asked.
    /// </summary>
    private void Solve(List<Function> component, Dictionary<Function, List<Function>> callees, CancellationToken cancel)
    {
        var members = component.OrderBy(member => member.Syntax.SyntaxTree.FilePath, StringComparer.Ordinal)
            .ThenByDescending(member => member.Syntax.SpanStart).ToList();
        bool isRecursive = members.Count > 1 || callees[members[0]].Contains(members[0]);
        var callers = members.SelectMany(caller => callees[caller], (caller, callee) => (caller, callee))
            .ToLookup(call => call.callee, call => call.caller);
        var builders = members.ToDictionary(member => member, member => new SummaryBuilder(member, isRecursive));
        var pending = new Queue<Function>(members);
        var queued = new HashSet<Function>(members);
        unfinished.Clear();
        members.ForEach(
            member => unfinished[member] = new Analysis(isRecursive ? builders[member].Empty(Shapes) : null, [], []));
        while (pending.Count > 0)
        {
            var function = pending.Dequeue();
            queued.Remove(function);
            unfinished[function] = Analyse(function, builders[function], cancel);
            foreach (var caller in callers[function].Where(caller => builders[function].HasGrown && queued.Add(caller)))
            {
                pending.Enqueue(caller);
            }
        }

        members.ForEach(member => finished[member] = unfinished[member]);
    }

    private Analysis Analyse(Function function, SummaryBuilder summary, CancellationToken cancel)
    {
        summary.StartRound();
        try
        {
            bool isAutomatic = Boundaries.IsAutoCommit(function.Symbol);
            var trace = Evaluator.Evaluate(function, this, withGaps: isAutomatic, cancel);
            var graph = new CapsuleGraph();
            var conflicts = new ConflictCheck(graph, trace);
            var commits = isAutomatic ? Placement(function, trace, graph, conflicts, cancel).Place() : [];
            var findings = new Checker(function, trace, graph, conflicts, summary).Check(cancel);
            return new Analysis(function.IsHost ? null : summary.Build(trace, conflicts), findings, commits);
        }
        catch (InsufficientExecutionStackException)
        {
            var site = function.Syntax;
            var finding = new Finding(
                Rule.WriteAfterRead,
                site,
                function.Symbol.Name,
                "nests too deeply to be checked, and may read data and then write it",
                []);
            return new Analysis(null, function.StartsCapsule ? [finding] : [], []);
        }
    }

    private CommitPlacement Placement(
        Function function, Trace trace, CapsuleGraph graph, ConflictCheck conflicts, CancellationToken cancel)
    {
        return new CommitPlacement(trace, graph, conflicts, CanSplit, cancel);

        bool CanSplit(IEnumerable<SyntaxNode> commits) => function.Syntax is MethodDeclarationSyntax syntax
            && CapsuleModelBuilder.Accepts(
                function.Symbol, syntax, source.SemanticsOf(syntax.SyntaxTree), commits, cancel);
    }

    private sealed record Analysis(
        Summary? Summary, IReadOnlyList<Finding> Findings, ImmutableArray<SyntaxNode> Commits);
}
