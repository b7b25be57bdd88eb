using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

/// <summary>
/// Prepares a catch clause. Its filter becomes a local function before the try block, where an inner finally block
/// and the search for a handler can call it too. What the filter declares reaches the block through temporaries.
/// </summary>
internal sealed class ClauseLowering
{
    private readonly BodyBuilder builder;
    private readonly MethodContext method;
    private readonly Variable? exception;
    private readonly List<(Variable Declared, Variable Carrier)> handed = [];

    public ClauseLowering(BodyBuilder builder, CatchClauseSyntax syntax)
    {
        (this.builder, method, Syntax) = (builder, builder.Method, syntax);
        var type = syntax.Declaration is null ? null : method.Model.GetTypeInfo(syntax.Declaration.Type).Type;
        exception = syntax.Declaration is null ? null : builder.Variables.DeclaredBy(syntax.Declaration);
        int number = method.NextClauseNumber();
        var filter = syntax.Filter is null ? null : LowerFilter(syntax.Filter.FilterExpression, number);
        var start = builder.NewLabel("catch", builder.Variables.Temporary(method.ExceptionType, syntax, "caught"));
        Clause = new(number, type ?? method.ExceptionType, filter, start);
    }

    public CatchClauseSyntax Syntax { get; }

    public CatchClause Clause { get; }

    /// <summary>Starts the clause's block.</summary>
    public void DeclareVariables()
    {
        if (exception is not null)
        {
            builder.Emit($"{new Declare(exception)} = ({exception.Type}){Clause.Start.Exception!};", Syntax);
        }

        foreach (var (declared, carrier) in handed)
        {
            builder.Emit($"{new Declare(declared)} = {carrier};");
        }
    }

    private Filter LowerFilter(ExpressionSyntax condition, int number)
    {
        var variables = builder.Variables;
        var outer = variables.CapturedBy(condition).Where(variable => !IsDeclaredHere(variable)).ToList();
        Check(condition, outer);
        var designations = condition.DescendantNodes(node => node is not SwitchExpressionArmSyntax);
        foreach (var declared in designations.OfType<SingleVariableDesignationSyntax>().Select(variables.DeclaredBy))
        {
            if (declared is not null && IsSetWhenTrue(declared, condition))
            {
                handed.Add((declared, variables.Temporary(declared.Type, condition)));
            }
        }

        string name = $"{method.Prefix}filter{number}", parameter = $"{method.Prefix}e";
        Code named = exception is null ? Code.Of($"") : Code.Of($"var {exception} = ({exception.Type}){parameter}; ");
        var handOver = Code.Join("", handed.Select(pair => Code.Of($"{new Store(pair.Carrier)} = {pair.Declared.Name}; ")));

        // As in .NET, a filter that throws says no.
        Code function = $"bool {name}({Names.Exception} {parameter}) {{ {named}try {{ "
            + $"if ({method.Rewrites.CodeOf(condition)}) {{ {handOver}return true; }} }} catch {{ }} return false; }}";
        builder.EmitText(method.Printer.Print(function), condition);

        bool setsLocals = handed.Count > 0 || variables.NamesReachedFrom(condition).Any(
            use => method.Scan.ChangeAt(use) != Change.None && variables.Find(use) is not null);
        return new(name, $"{Code.Join("", outer)}{handOver}", setsLocals);
    }

    private bool IsDeclaredHere(Variable variable) => Syntax.Span.Contains(variable.Symbol!.Locations[0].SourceSpan);

    private bool IsSetWhenTrue(Variable declared, ExpressionSyntax condition) =>
        condition.Span.Contains(declared.Symbol!.Locations[0].SourceSpan)
        && method.Model.AnalyzeDataFlow(Syntax.Block).DefinitelyAssignedOnEntry
            .Contains(declared.Symbol, SymbolEqualityComparer.Default);

    private void Check(ExpressionSyntax condition, List<Variable> outer)
    {
        bool usesThis = method.Model.GetOperation(Syntax) is ICatchClauseOperation { Filter: { } filter }
            && filter.DescendantsAndSelf().Any(operation => operation
                is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }
                or IParameterReferenceOperation { Parameter.ContainingSymbol.Name: ".ctor" });
        if (method.Scan.HoldsBoundary(condition))
        {
            method.RefuseBoundaryIn(condition, "an exception filter");
        }
        else if (usesThis || outer.Any(v => v.IsRefLocal || v.IsReadOnlyReference || v.Type.IsRefLikeType))
        {
            method.Refuse(
                condition,
                "The filter of a try with a boundary cannot use 'this', a reference or a span",
                "Copy what it needs into a local before the try");
        }
        else if (condition.DescendantNodes().Any(
            use => method.Scan.ChangeAt(use) == Change.Certain && builder.Variables.Find(use) == exception && exception is not null))
        {
            method.Refuse(condition, "This filter assigns to its exception variable", "Use another local");
        }
    }
}
