using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

// The try block stays one, but its handlers only jump, so that a boundary may stand in their code and a capsule that
// ends inside the block runs no finally:
//     try { ...; goto __endTry; } catch (E __e) when (...) { __caught = __e; goto __catch; }
// C# runs all filters before any finally block. So the handlers of a block with a finally also try the clauses around
// it, and if none fits, the runtime asks the callers before the finally block may run.
internal sealed partial class StatementLowerer
{
    private readonly Label unwind = builder.NewLabel(
        "unwind", builder.Variables.Temporary(builder.Method.ExceptionType, null, "thrown"));

    /// <summary>Lowers a whole function. One that copies parameters out does so on an exception too.</summary>
    public void LowerFunction(Action<StatementLowerer> contents, List<Variable> copiedOut)
    {
        List<Variable> values = result is null ? [] : [result];
        if (copiedOut.Count > 0)
        {
            Protect([], null, builder.Body.Syntax, () => contents(this), exit, holdsBoundary: true);
            builder.Mark(exit);
            builder.Assign(unwind.Exception!, $"null");
            builder.Mark(unwind);
            builder.Return([.. values, .. copiedOut, unwind.Exception!]);
            return;
        }

        contents(this);
        builder.Mark(exit);
        builder.Return(values);
        if (builder.Body.Boundaries.Any(boundary => boundary.Raised is not null))
        {
            builder.Mark(unwind);
            builder.EmitExit($"return {method.Prefix}c.Unwind({unwind.Exception!});");
        }
    }

    private void LowerTry(TryStatementSyntax statement)
    {
        if (statement.Finally is { } cleanup)
        {
            bool holdsBoundary = statement.ChildNodes().Any(child => child != cleanup && scan.HoldsBoundary(child));
            LowerFinally(cleanup, () => LowerCatches(statement), () => Lower(cleanup.Block), holdsBoundary);
        }
        else
        {
            LowerCatches(statement);
        }
    }

    private void LowerCatches(TryStatementSyntax statement)
    {
        if (statement.Catches.Count == 0)
        {
            Lower(statement.Block);
            return;
        }

        var end = builder.NewLabel("endTry");
        var clauses = statement.Catches.Select(clause => new ClauseLowering(builder, clause)).ToList();
        Protect([.. clauses.Select(clause => clause.Clause)], null, statement, () => Lower(statement.Block), end, true);
        foreach (var clause in clauses)
        {
            caught[clause.Syntax] = clause.Clause.Start.Exception!;
            builder.Mark(clause.Clause.Start);
            builder.InScope(() =>
            {
                clause.DeclareVariables();
                Lower(clause.Syntax.Block);
            });
            builder.Goto(end);
        }

        builder.Mark(end);
    }

    private void LowerFinally(SyntaxNode at, Action body, Action cleanup, bool holdsBoundary)
    {
        var end = builder.NewLabel("endTry");
        var block = new FinallyBlock(
            builder.NewLabel("finally"),
            builder.Variables.Temporary(method.TypeOf(SpecialType.System_Int32), at, "exit"),
            builder.Variables.Temporary(method.ExceptionType, at, "pending"));
        Protect([], block, at, body, end, holdsBoundary);
        builder.Mark(block.Start);
        cleanup();
        for (int i = 0; i < block.Exits.Count; i++)
        {
            var target = block.Exits[i];
            var jump = builder.Jump(target, target.Exception is null ? null : Code.Of($"{block.Pending}"));
            if (i + 1 < block.Exits.Count)
            {
                builder.Emit($"if ({block.Exit} == {i}) {jump}");
            }
            else
            {
                builder.EmitExit(jump);
            }
        }

        builder.Mark(end);
    }

    private void Protect(
        List<CatchClause> catches, FinallyBlock? cleanup, SyntaxNode at, Action body, Label end, bool holdsBoundary)
    {
        var (handler, raise) = (builder.NewLabel("handler"), builder.NewLabel("raise"));
        builder.Regions.Add(new(handler, catches, cleanup));
        builder.InScope(
            () =>
            {
                body();
                builder.Goto(end);
            },
            "try",
            isHome: catches.Count == 0 && cleanup is null);

        bool asksCallers = catches.Count == 0;
        var handlers = (asksCallers ? builder.EnclosingCatches : catches).Select(Handler).ToList();
        Variable? raised = null, carried = null;
        Code? onward = null;
        if (asksCallers)
        {
            (raised, carried) = (Temporary("raised"), Temporary("carried"));
            handlers.Add(
                $"catch ({Names.Exception} {method.Prefix}e) when (!{method.Prefix}c.IsRefused) "
                + $"{Code.Of($"{{ {new Store(raised)} = {method.Prefix}e; goto {raise}; }}")}");
            onward = builder.Jump(unwind, $"{carried}");
        }

        builder.Regions.RemoveAt(builder.Regions.Count - 1);
        builder.Mark(handler);
        builder.EmitExit(Code.Join("\n", handlers));
        if (asksCallers)
        {
            builder.Mark(raise);
            builder.AddBoundary(new(BoundaryKind.Commit, at)
            {
                Raised = raised,
                Arguments = [raised!],
                Results = [carried!],
                IsGuarded = true,
                IsImplied = holdsBoundary,
            });
            builder.EmitExit(onward!);
        }

        Variable Temporary(string role) => builder.Variables.Temporary(method.ExceptionType, at, role);
    }

    private Code Handler(CatchClause clause)
    {
        string context = method.Prefix + "c", exception = method.Prefix + "e";
        Code test = clause.Filter switch
        {
            null => Code.Of($""),
            { SetsLocals: true } filter => Code.Of($" && {filter.Name}({exception}){new Unwritten(filter.Effects)}"),
            var filter => Code.Of(
                $" && ({context}.Verdict({exception}, {clause.Number}) ?? {filter.Name}({exception}))"
                + $"{new Unwritten(filter.Effects)}"),
        };
        return $"catch ({clause.Type} {exception}) when (!{context}.IsRefused{test}) "
            + $"{{ {builder.Jump(clause.Start, $"{context}.Catch({exception})")} }}";
    }
}
