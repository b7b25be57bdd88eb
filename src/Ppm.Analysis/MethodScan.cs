using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis;

/// <summary>One pass over a method's operations, which finds its boundaries and what its names refer to.</summary>
internal sealed class MethodScan(SemanticModel model, Rewrites rewrites, Problems problems)
{
    private readonly Dictionary<SyntaxNode, ISymbol> references = [];
    private readonly Dictionary<SyntaxNode, IInvocationOperation> calls = [];
    private readonly Dictionary<SyntaxNode, Change> changes = [];
    private readonly HashSet<ISymbol> changed = new(SymbolEqualityComparer.Default);
    private readonly HashSet<SyntaxNode> holders = [];
    private readonly HashSet<SyntaxNode> omitted = [];
    private readonly HashSet<SyntaxNode> autoCommits = [];
    private readonly Mutation mutation = new(model.Compilation);

    /// <summary>The boundaries that are yet to be lowered. One left over would run unprotected.</summary>
    public HashSet<SyntaxNode> Pending { get; } = [];

    public bool HasErrors { get; private set; }

    public bool UsesScratch { get; private set; }

    /// <summary>The innermost lambda or local function around an operation, or else the method's body.</summary>
    public static IOperation FunctionOf(IOperation operation)
    {
        do
        {
            operation = operation.Parent!;
        }
        while (operation is not (IAnonymousFunctionOperation or ILocalFunctionOperation or { Parent: null }));
        return operation;
    }

    /// <summary>Whether a lambda or method group is an argument of Fork.</summary>
    public static bool IsBranch(IOperation function) =>
        function.Parent
            is IDelegateCreationOperation { Parent: IArgumentOperation { Parent: IInvocationOperation call } }
        && Boundaries.KindOf(call.TargetMethod) is BoundaryKind.Join or BoundaryKind.For or BoundaryKind.ForRange;

    public void Scan(IOperation body)
    {
        foreach (var operation in body.Descendants())
        {
            Visit(operation);
        }
    }

    /// <summary>Puts a commit before a statement, or before the store or call with which an expression ends.</summary>
    public void AddAutoCommit(SyntaxNode node)
    {
        if (!calls.ContainsKey(node))
        {
            autoCommits.Add(node);
            AddBoundary(node);
        }
    }

    public bool TakeAutoCommit(SyntaxNode node)
    {
        if (!autoCommits.Remove(node))
        {
            return false;
        }

        // A commit before a statement is no reason to take the statement apart.
        if (node is StatementSyntax && !node.ChildNodes().Any(holders.Contains))
        {
            holders.Remove(node);
        }

        return Pending.Remove(node);
    }

    public bool HasAutoCommit(SyntaxNode node) => autoCommits.Contains(node);

    /// <summary>Whether the node is or contains a boundary, not counting those inside its fork branches.</summary>
    public bool HoldsBoundary(SyntaxNode? node) => node is not null && holders.Contains(node);

    public IInvocationOperation? BoundaryCall(SyntaxNode node) => calls.TryGetValue(node, out var call) ? call : null;

    /// <summary>The local, parameter or local function that a name refers to.</summary>
    public ISymbol? SymbolOf(SyntaxNode name) => references.TryGetValue(name, out var symbol) ? symbol : null;

    public LocalFunctionStatementSyntax? LocalFunctionOf(SyntaxNode name) =>
        (SymbolOf(name) as IMethodSymbol)?.DeclaringSyntaxReferences[0].GetSyntax() as LocalFunctionStatementSyntax;

    public Change ChangeAt(SyntaxNode name) => changes.TryGetValue(name, out var change) ? change : Change.None;

    /// <summary>Whether a variable keeps its first value, so that it can be read later than the user wrote.</summary>
    public bool IsStable(ISymbol variable) =>
        !changed.Contains(variable) && variable is not ILocalSymbol { IsRef: true };

    /// <summary>Whether the compiler leaves out a call with its arguments, as it does Debug.Assert.</summary>
    public bool IsOmitted(SyntaxNode call) => omitted.Contains(call);

    private void Visit(IOperation operation)
    {
        HasErrors |= operation.Type?.TypeKind == TypeKind.Error;
        HiddenCallCheck.Check(operation, model, problems);
        switch (operation)
        {
            case ILocalReferenceOperation { IsDeclaration: false } local:
                AddVariable(local, local.Local);
                break;
            case IParameterReferenceOperation parameter:
                AddVariable(parameter, parameter.Parameter);
                break;
            case IInvocationOperation call:
                AddCall(call);
                break;
            case IMethodReferenceOperation { Parent: not INameOfOperation } reference:
                AddMethodGroup(reference);
                break;
            case INameOfOperation { ConstantValue.Value: string name }:
                rewrites.Replacements[operation.Syntax] = $"{Names.Quote(name)}";
                break;
            case IArgumentOperation { ArgumentKind: ArgumentKind.DefaultValue } argument:
                KeepCallerInformation(argument);
                break;
            case IInvalidOperation or IConversionOperation { Conversion.Exists: false }:
            case IVariableDeclaratorOperation { Symbol.Type.TypeKind: TypeKind.Error }:
                HasErrors = true;
                break;
        }
    }

    private void AddVariable(IOperation use, ISymbol variable)
    {
        references[use.Syntax] = variable;
        if (mutation.Of(use) is not Change.None and var change)
        {
            changes[use.Syntax] = change;
            changed.Add(variable);
        }
    }

    private void AddCall(IInvocationOperation call)
    {
        var target = call.TargetMethod;
        UsesScratch |= ScratchCheck.MayGiveScratch(target);
        if (target.MethodKind == MethodKind.LocalFunction && call.Syntax is InvocationExpressionSyntax invocation)
        {
            references[invocation.Expression] = target.OriginalDefinition;
        }

        if (ConditionalCalls.IsOmitted(target, call.Syntax.SyntaxTree))
        {
            omitted.Add(call.Syntax);
        }

        var kind = Boundaries.KindOf(target);
        if (kind == BoundaryKind.None || (omitted.Count > 0 && call.Syntax.AncestorsAndSelf().Any(IsOmitted)))
        {
            return;
        }

        switch (FunctionOf(call))
        {
            case ILocalFunctionOperation function when Boundaries.IsCommit(function.Symbol):
                break; // The check of [Commit] methods covers it.
            case ILocalFunctionOperation:
                problems.Report(Refusals.BoundaryInFunction, call.Syntax, target.Name, "a local function");
                break;
            case IAnonymousFunctionOperation function when !IsBranch(function):
                problems.Report(Refusals.BoundaryInFunction, call.Syntax, target.Name, "a lambda or query");
                break;
            default:
                if (!call.IsImplicit)
                {
                    calls[call.Syntax] = call;
                }

                AddBoundary(call.Syntax);
                break;
        }
    }

    private void AddBoundary(SyntaxNode boundary)
    {
        Pending.Add(boundary);
        var node = boundary;
        while (node is not (null or AnonymousFunctionExpressionSyntax or MemberDeclarationSyntax) && holders.Add(node))
        {
            node = node.Parent;
        }
    }

    private void AddMethodGroup(IMethodReferenceOperation reference)
    {
        if (reference.Method.MethodKind == MethodKind.LocalFunction)
        {
            references[reference.Syntax] = reference.Method.OriginalDefinition;
        }

        if (Boundaries.KindOf(reference.Method) != BoundaryKind.None && !IsBranch(reference))
        {
            problems.Report(Refusals.AsDelegate, reference.Syntax, reference.Method.Name);
        }
    }

    private void KeepCallerInformation(IArgumentOperation argument)
    {
        if (argument is { Parameter: { HasExplicitDefaultValue: true } parameter, Value.ConstantValue.Value: { } value }
            && value is string or int
            && !value.Equals(parameter.ExplicitDefaultValue)
            && argument.Parent?.Syntax.ChildNodes().OfType<BaseArgumentListSyntax>().FirstOrDefault() is { } list)
        {
            string added = $"{Names.Identifier(parameter.Name)}: {Names.Constant(value, parameter.Type)}";
            rewrites.AddedArguments[list] =
                rewrites.AddedArguments.TryGetValue(list, out string? earlier) ? $"{earlier}, {added}" : added;
        }
    }
}
