using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

// Catch and finally blocks stand after their try block, where a boundary may stand in their code.
internal sealed partial class StatementLowerer
{
    /// <summary>Lowers a whole function. One that copies parameters out does so on an exception too.</summary>
    public void LowerFunction(Action<StatementLowerer> contents, List<Variable> copiedOut)
    {
        List<Variable> values = result is null ? [] : [result];
        var unwind = regions.Unwind;
        if (copiedOut.Count > 0)
        {
            regions.PassExceptionsOn(builder.Body.Syntax, () => contents(this), exit);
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
            Action body = () => LowerCatches(statement);

            // What such a block replaces can never leave it, so the run must not be suspended for want of a handler.
            bool replaces = cleanup.Block.Statements is [.., ThrowStatementSyntax];
            LowerFinally(
                cleanup, replaces
                    ? () => regions.Swallow(cleanup, body)
                    : body, () => Lower(cleanup.Block), holdsBoundary);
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
        regions.Catch([.. clauses.Select(clause => clause.Clause)], () => Lower(statement.Block), end);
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
        regions.Finally(block, at, body, end, holdsBoundary);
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
}
