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
        Check(condition);
        var designations = condition.DescendantNodes(node => node is not SwitchExpressionArmSyntax);
        foreach (var declared in designations.OfType<SingleVariableDesignationSyntax>().Select(variables.DeclaredBy))
        {
            if (declared is not null && IsSetWhenTrue(declared, condition))
            {
                handed.Add((declared, variables.Temporary(declared.Type, condition)));
            }
        }

        string name = $"{method.Prefix}filter{number}", parameter = $"{method.Prefix}e";
        var passed = WhatCannotBeCaptured(outer).Distinct().ToList();
        string more = string.Concat(passed.Select(value => $", in {value.Type} {value.Parameter}"));
        Code named = exception is null ? Code.Of($"") : Code.Of($"var {exception} = ({exception.Type}){parameter}; ");
        var handOver = Code.Join(
            "", handed.Select(pair => Code.Of($"{new Store(pair.Carrier)} = {pair.Declared.Name}; ")));

        // As in .NET, a filter that throws says no.
        Code function = $"bool {name}({Names.Exception} {parameter}{more}) {{ {named}try {{ "
            + $"if ({method.Rewrites.CodeOf(condition)}) {{ {handOver}return true; }} }} catch {{ }} return false; }}";
        builder.EmitText(method.Printer.Print(function), condition);

        bool setsLocals = handed.Count > 0 || variables.NamesReachedFrom(condition).Any(
            use => method.Scan.ChangeAt(use) != Change.None && variables.Find(use) is not null);
        return new(name, [.. passed.Select(value => value.Argument)], $"{Code.Join("", outer)}{handOver}", setsLocals);
    }

    // A local function cannot capture a reference, a span, or the 'this' of a struct.
    private IEnumerable<(string Type, string Parameter, string Argument)> WhatCannotBeCaptured(List<Variable> outer)
    {
        foreach (var variable in outer.Where(v => v.IsRefLocal || v.IsReadOnlyReference || v.Type.IsRefLikeType))
        {
            yield return (Names.Of(variable.Type), variable.Name, variable.Name);
        }

        string self = method.Prefix + "this";
        foreach (var use in ((ICatchClauseOperation)method.Model.GetOperation(Syntax)!).Filter.DescendantsAndSelf())
        {
            if (use is IParameterReferenceOperation { Parameter: { ContainingSymbol.Name: ".ctor" } field })
            {
                yield return (Names.Of(field.Type), Names.Identifier(field.Name), Names.Identifier(field.Name));
            }
            else if (use is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance })
            {
                var rewritten = use.IsImplicit ? method.Rewrites.Receivers : method.Rewrites.Replacements;
                rewritten[use.Syntax] = $"{self}{(use.IsImplicit ? "." : "")}";
                yield return (Names.Of(use.Type!), self, "this");
            }
        }
    }

    private bool IsDeclaredHere(Variable variable) => Syntax.Span.Contains(variable.Symbol!.Locations[0].SourceSpan);

    private bool IsSetWhenTrue(Variable declared, ExpressionSyntax condition) =>
        condition.Span.Contains(declared.Symbol!.Locations[0].SourceSpan)
        && method.Model.AnalyzeDataFlow(Syntax.Block).DefinitelyAssignedOnEntry
            .Contains(declared.Symbol, SymbolEqualityComparer.Default);

    private void Check(ExpressionSyntax condition)
    {
        if (method.Scan.HoldsBoundary(condition))
        {
            method.RefuseBoundaryIn(condition, "an exception filter");
        }
        else if (condition.DescendantNodes().Any(
            use => method.Scan.ChangeAt(use) == Change.Certain && builder.Variables.Find(use) == exception
                && exception is not null))
        {
            method.Refuse(condition, "This filter assigns to its exception variable", "Use another local");
        }
    }
}
