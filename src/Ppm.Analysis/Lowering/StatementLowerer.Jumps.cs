using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

// A copied statement stays as it is, but for its jumps to lowered code:
//     if (done) return x;   becomes   if (done) { __result = x; goto __return; }
internal sealed partial class StatementLowerer
{
    private readonly Dictionary<ISymbol, Label> labels = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<SyntaxNode, Label> breaks = [];
    private readonly Dictionary<SyntaxNode, Label> continues = [];
    private readonly Dictionary<SyntaxNode, Variable> caught = [];

    private void DeclareLabels(StatementSyntax statement)
    {
        for (; statement is LabeledStatementSyntax labeled; statement = labeled.Statement)
        {
            labels[method.Model.GetDeclaredSymbol(labeled)!] = builder.NewLabel(labeled.Identifier.ValueText + "_");
        }
    }

    private void Copy(StatementSyntax statement)
    {
        if (TargetOf(statement) is { } target)
        {
            builder.Goto(target, statement);
        }
        else if (statement is ThrowStatementSyntax)
        {
            builder.EmitExit(Redirected(statement), statement);
        }
        else
        {
            builder.Emit(Redirected(statement), statement);
        }
    }

    private Code Redirected(StatementSyntax statement)
    {
        var inner = statement.DescendantNodesAndSelf(node => node is not (ExpressionSyntax or LocalFunctionStatementSyntax));
        foreach (var jump in inner.OfType<StatementSyntax>())
        {
            if (Redirect(jump) is { } replacement)
            {
                method.Rewrites.Replacements[jump] = replacement;
            }
        }

        return method.Rewrites.CodeOf(statement);
    }

    private Code? Redirect(StatementSyntax statement)
    {
        switch (statement)
        {
            case ReturnStatementSyntax { Expression: { } value } when result is not null:
                Code store = $"{new Store(result)} = {method.Rewrites.CodeOf(value)};";
                return $"{{ {store} {builder.Jump(exit)} }}";
            case ReturnStatementSyntax:
                return builder.Jump(exit);
            case ThrowStatementSyntax { Expression: null }
                when statement.FirstAncestorOrSelf<CatchClauseSyntax>() is { } clause
                && caught.TryGetValue(clause, out var exception):
                return $"throw {method.Prefix}c.Rethrow({exception});";
            default:
                return TargetOf(statement) is { } target ? builder.Jump(target) : null;
        }
    }

    /// <summary>Where a break, continue or goto leads, unless that is within copied text.</summary>
    private Label? TargetOf(StatementSyntax statement)
    {
        Label? target = null;
        _ = statement switch
        {
            BreakStatementSyntax => breaks.TryGetValue(Enclosing(statement, orSwitch: true), out target),
            ContinueStatementSyntax => continues.TryGetValue(Enclosing(statement, orSwitch: false), out target),
            GotoStatementSyntax => method.Model.GetOperation(statement) is IBranchOperation branch
                && labels.TryGetValue(branch.Target, out target),
            _ => false,
        };
        return target;
    }

    private static SyntaxNode Enclosing(StatementSyntax jump, bool orSwitch) =>
        jump.Ancestors().FirstOrDefault(node =>
            node is WhileStatementSyntax or DoStatementSyntax or ForStatementSyntax or CommonForEachStatementSyntax
            || (orSwitch && node is SwitchStatementSyntax))
        ?? jump;
}
