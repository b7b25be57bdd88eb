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
            return;
        }

        RedirectJumps([statement]);
        if (statement is ThrowStatementSyntax)
        {
            builder.EmitExit(method.Rewrites.CodeOf(statement), statement);
        }
        else
        {
            builder.Emit(method.Rewrites.CodeOf(statement), statement);
        }
    }

    private void RedirectJumps(IEnumerable<StatementSyntax> copied)
    {
        var statements = copied
            .SelectMany(statement => statement.DescendantNodesAndSelf(
                node => node is not (ExpressionSyntax or LocalFunctionStatementSyntax)))
            .OfType<StatementSyntax>()
            .ToList();
        int lastUsing = statements.FindLastIndex(IsUsingDeclaration);
        for (int i = 0; i < statements.Count; i++)
        {
            if (Redirect(statements[i], i < lastUsing ? JumpBackFirst : target => builder.Jump(target))
                is { } replacement)
            {
                method.Rewrites.Replacements[statements[i]] = replacement;
            }
        }
    }

    // C# lets no goto pass a using declaration on its way forward, even out of the block.
    private Code JumpBackFirst(Label target)
    {
        var (detour, start) = (builder.NewLabel("detour"), builder.NewLabel("start"));
        builder.Goto(start);
        builder.Mark(detour);
        builder.Goto(target);
        builder.Mark(start);
        return builder.Jump(detour);
    }

    private Code? Redirect(StatementSyntax statement, Func<Label, Code> jump)
    {
        switch (statement)
        {
            case ReturnStatementSyntax { Expression: { } value } when result is not null:
                Code store = $"{new Store(result)} = {method.Rewrites.CodeOf(value)};";
                return $"{{ {store} {jump(exit)} }}";
            case ReturnStatementSyntax:
                return jump(exit);
            case ThrowStatementSyntax { Expression: null }
                when statement.FirstAncestorOrSelf<CatchClauseSyntax>() is { } clause
                && caught.TryGetValue(clause, out var exception):
                return $"throw {method.Prefix}c.Rethrow({exception});";
            default:
                return TargetOf(statement) is { } target ? jump(target) : null;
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
