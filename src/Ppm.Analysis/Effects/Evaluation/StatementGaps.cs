using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

/// <summary>Finds where statements start, which the control-flow graph does not say.</summary>
internal sealed class StatementGaps(SyntaxNode method)
{
    private readonly HashSet<SyntaxNode> entered = [];

    // With a label, a statement's first operation need not be the only way in.
    private readonly bool hasLabels = method.DescendantNodes().OfType<LabeledStatementSyntax>().Any();

    /// <summary>
    /// The statements that start with this operation. A loop that starts with its head has had its turn.
    /// </summary>
    public IEnumerable<StatementSyntax> Entering(SyntaxNode operation) =>
        Enter(NotEntered(operation).Where(s => !StartsAtHead(s)), operation);

    /// <summary>The statements that start before the head of a loop with these operations.</summary>
    public IEnumerable<StatementSyntax> BeforeLoop(List<IOperation> body)
    {
        var statements = body.Count == 0 ? [] : NotEntered(body[0].Syntax);
        int outermost = statements.FindIndex(StartsAtHead), innermost = statements.FindLastIndex(StartsAtHead);
        if (outermost < 0)
        {
            return [];
        }

        bool isThisLoop = body.TrueForAll(operation => statements[outermost].Span.Contains(operation.Syntax.Span));
        return Enter(statements.Take(isThisLoop ? outermost + 1 : 0), statements[innermost]);
    }

    private static bool StartsAtHead(StatementSyntax statement) =>
        statement is WhileStatementSyntax or DoStatementSyntax
            or ForStatementSyntax { Declaration: null, Initializers.Count: 0 };

    private List<StatementSyntax> NotEntered(SyntaxNode node) =>
        [.. node.AncestorsAndSelf().OfType<StatementSyntax>().TakeWhile(statement => !entered.Contains(statement))
            .Reverse()];

    private List<StatementSyntax> Enter(IEnumerable<StatementSyntax> starting, SyntaxNode reached)
    {
        entered.UnionWith(NotEntered(reached));

        // A finally block is evaluated more than once, and only its first copy would get the gaps.
        return hasLabels
            ? []
            : [.. starting.Where(s => s is not BlockSyntax && s.FirstAncestorOrSelf<FinallyClauseSyntax>() is null)];
    }
}
