using Microsoft.CodeAnalysis;
using Ppm.Analysis.Flow;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

/// <summary>Appends instructions to a body, and knows which scopes and try regions are open.</summary>
internal sealed class BodyBuilder
{
    private readonly Stack<Scope> scopes = new();
    private int labels;

    public BodyBuilder(MethodContext method, SyntaxNode syntax, IMethodSymbol function, VariableTable? outer)
    {
        (Method, Body) = (method, new Body(syntax));
        Variables = new(method, Body, function, outer);
        Walker = new(method, Variables);
        Home = Root;
        scopes.Push(Root);
        method.Bodies.Add(Body);
        Body.Instructions.Add(new OpenScope(Root));
    }

    public MethodContext Method { get; }

    public Body Body { get; }

    public VariableTable Variables { get; }

    public FlowWalker Walker { get; }

    public Scope Root { get; } = new(null) { HasBraces = true };

    /// <summary>The scope to which C# gives a variable that is declared now.</summary>
    public Scope Home { get; set; }

    /// <summary>Outermost first.</summary>
    public List<TryRegion> Regions { get; } = [];

    public IEnumerable<CatchClause> EnclosingCatches =>
        Enumerable.Reverse(Regions).SelectMany(region => region.Catches);

    public Label NewLabel(string role, Variable? exception = null) =>
        new($"{Method.Prefix}{role}{++labels}", Regions.Count) { Exception = exception };

    public void Mark(Label label) => Add(new Mark(label));

    public void Emit(Code code, SyntaxNode? origin = null) => Add(new Statement(code) { Origin = origin }, code);

    /// <summary>Emits code that ends in a jump or a throw.</summary>
    public void EmitExit(Code code, SyntaxNode? origin = null) =>
        Add(new Statement(code) { Origin = origin, FallsThrough = false }, code);

    /// <summary>Emits code whose variables flow analysis must not see.</summary>
    public void EmitText(string text, SyntaxNode origin) => Add(new Statement($"{text}") { Origin = origin });

    public void Assign(Variable target, Code value, SyntaxNode? origin = null) =>
        Assign(new Store(target), target, value, origin);

    public void Assign(ICodePart store, Variable target, Code value, SyntaxNode? origin)
    {
        Code code = $"{store} = {value};";
        bool isCopy = value.AsVariable is { Type: var type }
            && Method.Model.Compilation.ClassifyCommonConversion(type, target.Type).IsIdentity;
        Add(new Statement(code) { Origin = origin, Copy = isCopy ? (value.AsVariable!, target) : null }, code);
    }

    /// <summary>A new temporary that holds the value.</summary>
    public Variable Keep(Code value, ITypeSymbol type, SyntaxNode origin)
    {
        var temporary = Variables.Temporary(type, origin);
        Assign(new Declare(temporary), temporary, value, origin);
        return temporary;
    }

    public void Goto(Label target, SyntaxNode? origin = null)
    {
        var code = Jump(target);
        bool isDirect = FinallyOnTheWayTo(target) is null;
        Add(new Statement(code) { Origin = origin, FallsThrough = false, Jump = isDirect ? target : null }, code);
    }

    /// <summary>A statement that goes to the label through any finally blocks on the way.</summary>
    public Code Jump(Label target, Code? exception = null)
    {
        if (FinallyOnTheWayTo(target) is { } block)
        {
            Code pending = exception ?? Code.Of($"null");
            return $"{{ {new Store(block.Exit)} = {block.IndexOf(target)}; {new Store(block.Pending)} = {pending}; "
                + $"goto {block.Start}; }}";
        }

        return target.Exception is { } variable
            ? Code.Of($"{{ {new Store(variable)} = {exception!}; goto {target}; }}")
            : Code.Of($"goto {target};");
    }

    public void Commit(SyntaxNode at) => AddBoundary(new Boundary(BoundaryKind.Commit, at));

    public void AddBoundary(Boundary boundary)
    {
        if (boundary.Kind != BoundaryKind.Commit)
        {
            boundary.IsGuarded = Regions.Count > 0;
            boundary.Catches = [.. EnclosingCatches];
        }

        var inputs = boundary.Arguments.Concat(boundary.Branches.SelectMany(branch => branch.Values));
        Add(new Suspend(boundary) { Origin = boundary.Syntax }, Code.Join("", inputs));
        Add(new Resume(boundary) { Origin = boundary.Syntax }, Code.Join(
            "", boundary.Results.Select(v => new Store(v))));
    }

    public void Return(IReadOnlyList<Variable> values) =>
        Add(new Return(values) { FallsThrough = false }, Code.Join("", values));

    public void InScope(Action contents, string? keyword = null, bool isHome = true)
    {
        var (scope, outerHome) = (new Scope(keyword), Home);
        Add(new OpenScope(scope));
        scopes.Push(scope);
        Home = isHome ? scope : Home;
        contents();
        Home = outerHome;
        scopes.Pop();
        Add(new CloseScope(scope));
    }

    private FinallyBlock? FinallyOnTheWayTo(Label target) =>
        Regions.Skip(target.TryDepth).LastOrDefault(region => region.Finally is not null)?.Finally;

    private void Add(Instruction instruction, Code? code = null)
    {
        instruction.Handler = Regions.LastOrDefault()?.Handler;
        Body.Instructions.Add(instruction);
        if (code is null)
        {
            return;
        }

        instruction.Facts = Walker.Analyze(code);
        if (instruction.Facts.DeclaresName)
        {
            Home.HasBraces = true;
            foreach (var variable in instruction.Facts.Declared.Where(variable => variable.Symbol is not null))
            {
                variable.Home = Home;
                Home.Declared.Add(variable);
            }
        }
    }
}
