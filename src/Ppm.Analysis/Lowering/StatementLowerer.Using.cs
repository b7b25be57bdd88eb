using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

// A using around a boundary becomes a try with a finally. One around none is left to C#, which also disposes of the
// resource when an exception suspends the run.
internal sealed partial class StatementLowerer
{
    private static bool IsUsingDeclaration(StatementSyntax statement) => statement switch
    {
        LabeledStatementSyntax labeled => IsUsingDeclaration(labeled.Statement),
        _ => statement is LocalDeclarationStatementSyntax { UsingKeyword.RawKind: not 0 },
    };

    private void LowerUsing(UsingStatementSyntax statement)
    {
        if (!scan.HoldsBoundary(statement.Statement) && LowerLoneResource(statement.Declaration, statement.Expression))
        {
            Copy(statement);
        }
        else if (statement.Declaration is { } declaration)
        {
            LowerResources(declaration, 0, () => LowerEmbedded(statement.Statement));
        }
        else if (statement.Expression is { } expression)
        {
            LowerDisposal(Expressions.KeepSubject(expression), expression, () => LowerEmbedded(statement.Statement));
        }
    }

    private void LowerUsingDeclaration(IReadOnlyList<StatementSyntax> statements, int index)
    {
        if (statements[index] is not LocalDeclarationStatementSyntax { Declaration: var declaration } statement)
        {
            method.Refuse(statements[index], "A using declaration has a label", "Put a ';' after the label");
            return;
        }

        if (scan.TakeAutoCommit(statement))
        {
            builder.Commit(statement);
        }

        // The rest of the block gets braces, which must not hide a local function from the code before it.
        var rest = statements.Skip(index + 1).ToList();
        var earlyNames = statements.Take(index + 1).SelectMany(builder.Variables.NamesReachedFrom);
        foreach (var function in earlyNames.Select(scan.LocalFunctionOf).Where(function => rest.Remove(function!)))
        {
            Copy(function!);
        }

        if (rest.Any(scan.HoldsBoundary) || !LowerLoneResource(declaration, null))
        {
            LowerResources(declaration, 0, () => builder.InScope(() => LowerList(rest)));
            return;
        }

        RedirectJumps(rest);
        var copies = rest.Prepend(statement)
            .Select(copied => Code.Of($"{new OwnLine(copied)}{method.Rewrites.CodeOf(copied)}"));
        builder.Emit($"{{{Code.Join("", copies)} }}");
    }

    private bool LowerLoneResource(VariableDeclarationSyntax? declaration, ExpressionSyntax? resource)
    {
        if (declaration is not null && declaration.Variables.Skip(1).Any(scan.HoldsBoundary))
        {
            return false;
        }

        Expressions.LowerInPlace(resource ?? declaration!.Variables[0].Initializer!.Value);
        return true;
    }

    private void LowerResources(VariableDeclarationSyntax declaration, int index, Action body)
    {
        if (index == declaration.Variables.Count)
        {
            body();
            return;
        }

        var declarator = declaration.Variables[index];
        LowerDisposal(
            LowerDeclarator(declarator, declaration.Type), declarator, () =>
                LowerResources(declaration, index + 1, body));
    }

    private void LowerDisposal(Variable resource, SyntaxNode at, Action body) => LowerFinally(
        at,
        body,
        () => builder.Emit($"({resource} as global::System.IDisposable)?.Dispose();", at),
        holdsBoundary: true);
}
