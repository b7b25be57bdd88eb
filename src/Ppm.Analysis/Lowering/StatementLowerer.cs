using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

/// <summary>Turns the statements that hold a boundary into jumps between labels, and copies all others.</summary>
internal sealed partial class StatementLowerer(BodyBuilder builder, RegionLowering regions, Variable? result)
{
    private readonly MethodContext method = builder.Method;
    private readonly MethodScan scan = builder.Method.Scan;
    private readonly Label exit = builder.NewLabel("return");

    public ExpressionLowerer Expressions { get; } = new(builder, regions);

    /// <summary>Lowers a block, or the expression after an arrow.</summary>
    public void LowerBody(SyntaxNode body)
    {
        if (body is BlockSyntax block)
        {
            LowerList(block.Statements);
        }
        else if (result is null)
        {
            Expressions.Discard((ExpressionSyntax)body);
        }
        else
        {
            Expressions.AssignTo(result, (ExpressionSyntax)body);
        }
    }

    public void SetResult(Code? value, SyntaxNode origin)
    {
        if (result is not null && value is not null)
        {
            builder.Assign(result, value, origin);
        }
    }

    private void LowerList(IReadOnlyList<StatementSyntax> statements, int start = 0)
    {
        int end = start;
        while (end < statements.Count && !IsUsingDeclaration(statements[end]))
        {
            DeclareLabels(statements[end++]);
        }

        for (int i = start; i < end; i++)
        {
            Lower(statements[i]);
        }

        if (end < statements.Count)
        {
            LowerUsingDeclaration(statements, end);
        }
    }

    private void LowerEmbedded(StatementSyntax statement) => builder.InScope(() => Lower(statement));

    private void Lower(StatementSyntax statement)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (scan.TakeAutoCommit(statement))
        {
            builder.Commit(statement);
        }

        switch (statement)
        {
            case LabeledStatementSyntax labeled:
                builder.Mark(labels[method.Model.GetDeclaredSymbol(labeled)!]);
                Lower(labeled.Statement);
                break;
            case LocalDeclarationStatementSyntax { IsConst: false } declaration:
                LowerDeclaration(declaration.Declaration);
                break;
            case ReturnStatementSyntax { Expression: var value }:
                if (value is not null && result is not null)
                {
                    Expressions.AssignTo(result, value);
                }

                builder.Goto(exit, value is null ? statement : null);
                break;
            case var _ when !scan.HoldsBoundary(statement):
                Copy(statement);
                break;
            case ExpressionStatementSyntax expression:
                Expressions.Discard(expression.Expression);
                break;
            case var _ when OnlyHead(statement) is { } head:
                Expressions.LowerInPlace(head);
                Copy(statement);
                break;
            default:
                LowerCompound(statement);
                break;
        }
    }

    private void LowerCompound(StatementSyntax statement)
    {
        switch (statement)
        {
            case BlockSyntax block: builder.InScope(() => LowerList(block.Statements)); break;
            case CheckedStatementSyntax block: builder.InScope(() => Lower(block.Block), block.Keyword.Text); break;
            case IfStatementSyntax test: LowerIf(test); break;
            case WhileStatementSyntax loop: LowerLoop(loop, loop.Condition, loop.Statement, []); break;
            case DoStatementSyntax loop: LowerDo(loop); break;
            case ForStatementSyntax loop: builder.InScope(() => LowerFor(loop)); break;
            case CommonForEachStatementSyntax loop: builder.InScope(() => LowerForEach(loop)); break;
            case SwitchStatementSyntax choice: LowerSwitch(choice); break;
            case TryStatementSyntax attempt: LowerTry(attempt); break;
            case UsingStatementSyntax use: builder.InScope(() => LowerUsing(use)); break;
            case LockStatementSyntax or FixedStatementSyntax or UnsafeStatementSyntax:
                var keyword = statement.GetFirstToken();
                method.Problems.Report(Refusals.HeldAcrossBoundary, keyword.GetLocation(), keyword.Text);
                break;
            default:
                Copy(statement);
                break;
        }
    }

    /// <summary>The expression that a statement evaluates first and once, if all its boundaries are there.</summary>
    private ExpressionSyntax? OnlyHead(StatementSyntax statement)
    {
        var head = statement switch
        {
            IfStatementSyntax test => test.Condition,
            SwitchStatementSyntax choice => choice.Expression,
            ThrowStatementSyntax raise => raise.Expression,
            LockStatementSyntax hold => hold.Expression,
            _ => null,
        };
        return statement.ChildNodes().All(child => child == head || !scan.HoldsBoundary(child)) ? head : null;
    }

    private void LowerDeclaration(VariableDeclarationSyntax declaration)
    {
        foreach (var declarator in declaration.Variables)
        {
            LowerDeclarator(declarator, declaration.Type);
        }
    }

    private Variable LowerDeclarator(VariableDeclaratorSyntax declarator, TypeSyntax type)
    {
        var variable = builder.Variables.DeclaredBy(declarator)!;
        var value = declarator.Initializer?.Value;
        Code code = value switch
        {
            null => Code.Of($"default"),
            InitializerExpressionSyntax => Code.Of($"new {variable.Type} {Expressions.Lower(value)}"),
            _ => Expressions.Lower(value),
        };
        builder.Assign(new Declare(variable, type), variable, code, value);
        return variable;
    }

    private void LowerIf(IfStatementSyntax statement)
    {
        var (otherwise, end) = (builder.NewLabel("else"), builder.NewLabel("endIf"));
        Expressions.JumpUnless(statement.Condition, statement.Else is null ? end : otherwise);
        LowerEmbedded(statement.Statement);
        if (statement.Else is { } alternative)
        {
            builder.Goto(end);
            builder.Mark(otherwise);
            LowerEmbedded(alternative.Statement);
        }

        builder.Mark(end);
    }
}
