using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Lowering;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Flow;

/// <summary>
/// Finds the <see cref="FlowFacts"/> of a piece of code. In doubt a variable counts as read and not as assigned, which
/// only makes a closure larger. Roslyn's own analysis would walk the whole method once for each statement.
/// </summary>
internal sealed class FlowWalker(MethodContext method, VariableTable variables)
{
    private FlowFacts facts = FlowFacts.None;

    public FlowFacts Analyze(Code code)
    {
        facts = new FlowFacts();
        Walk(code);
        return facts;
    }

    private void Walk(Code code)
    {
        // Generated code that jumps stores only on its way to the jump.
        var before = code.Parts.Any(part => part is Label) ? facts.Assigned.ToArray() : null;
        var stores = new List<Variable>();
        Variable? declared = null;
        foreach (var part in code.Parts)
        {
            switch (part)
            {
                case Code inner: Walk(inner); break;
                case Unwritten unwritten: Walk(unwritten.Code); break;
                case Source source: WalkOwn(source.Node); break;
                case Variable variable: Read(variable); break;
                case Store store: stores.Add(store.Variable); break;
                case Declare declare: declared = declare.Variable; break;
                case Label label: facts.Jumps.Add((label, [.. facts.Assigned, .. stores])); break;
            }
        }

        stores.ForEach(Assign);
        if (declared is not null)
        {
            Declare(declared);
        }

        if (before is not null)
        {
            facts.Assigned.IntersectWith(before);
        }
    }

    private void Walk(SyntaxNode? node)
    {
        if (node is not null && method.Rewrites.Replacements.TryGetValue(node, out var replacement))
        {
            Walk(replacement);
        }
        else if (node is not null)
        {
            WalkOwn(node);
        }
    }

    private void WalkOwn(SyntaxNode node)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (node)
        {
            case SimpleNameSyntax name:
                WalkName(name);
                break;
            case AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression } assignment:
                WalkAssignment(assignment);
                break;
            case BaseArgumentListSyntax list:
                WalkArguments(list);
                break;
            case IfStatementSyntax test:
                WalkChoice(test.Condition, test.Statement, test.Else);
                break;
            case ConditionalExpressionSyntax test:
                WalkChoice(test.Condition, test.WhenTrue, test.WhenFalse);
                break;
            case LabeledStatementSyntax labeled:
                facts.Assigned.Clear(); // A goto may have skipped any of the assignments so far.
                Walk(labeled.Statement);
                break;
            case LocalFunctionStatementSyntax function:
                facts.DeclaresName = true;
                facts.Mentioned.UnionWith(variables.CapturedBy(function));
                break;
            default:
                WalkChildren(node);
                break;
        }
    }

    private void WalkName(SimpleNameSyntax name)
    {
        if (variables.Find(name) is { } variable)
        {
            Read(variable);
        }
        else if (method.Scan.LocalFunctionOf(name) is { } function)
        {
            variables.CapturedBy(function).ForEach(Read);
        }
    }

    private void WalkChildren(SyntaxNode node)
    {
        if (node is VariableDeclaratorSyntax or SingleVariableDesignationSyntax or ForEachStatementSyntax
            or CatchDeclarationSyntax)
        {
            facts.DeclaresName = true;
            if (variables.DeclaredBy(node) is { } declared)
            {
                Declare(declared);
            }
        }

        if (method.Rewrites.Receivers.TryGetValue(node, out var receiver))
        {
            Walk(receiver);
        }

        bool isSure = RunsEveryChild(node);
        foreach (var child in node.ChildNodes())
        {
            var before = isSure ? null : facts.Assigned.ToArray();
            Walk(child);
            if (before is not null)
            {
                facts.Assigned.IntersectWith(before);
            }
        }
    }

    // An invocation statement is left out where the compiler may drop it, as it does Debug.Assert.
    private bool RunsEveryChild(SyntaxNode node) => node switch
    {
        BinaryExpressionSyntax => node.Kind() is
            not (SyntaxKind.LogicalAndExpression or SyntaxKind.LogicalOrExpression or SyntaxKind.CoalesceExpression),
        InvocationExpressionSyntax => !method.Scan.IsOmitted(node),
        BlockSyntax or ExpressionStatementSyntax or LocalDeclarationStatementSyntax or CheckedStatementSyntax
            or ElseClauseSyntax or SwitchSectionSyntax or VariableDeclarationSyntax or VariableDeclaratorSyntax
            or EqualsValueClauseSyntax or ParenthesizedExpressionSyntax or PrefixUnaryExpressionSyntax
            or CastExpressionSyntax or MemberAccessExpressionSyntax or ArgumentSyntax => true,
        _ => false,
    };

    private void WalkChoice(ExpressionSyntax condition, SyntaxNode first, SyntaxNode? second)
    {
        Walk(condition);
        var before = facts.Assigned.ToArray();
        Walk(first);
        var afterFirst = facts.Assigned.ToArray();
        facts.Assigned.IntersectWith(before);
        Walk(second);
        facts.Assigned.IntersectWith(afterFirst);
    }

    private void WalkAssignment(AssignmentExpressionSyntax assignment)
    {
        var targets = new List<Variable>();
        WalkTarget(assignment.Left, targets, rebinds: assignment.Right is RefExpressionSyntax);
        Walk(assignment.Right);
        targets.ForEach(Assign);
    }

    private void WalkArguments(BaseArgumentListSyntax list)
    {
        var targets = new List<Variable>();
        foreach (var argument in list.Arguments)
        {
            if (argument.RefKindKeyword.IsKind(SyntaxKind.OutKeyword))
            {
                WalkTarget(argument.Expression, targets, rebinds: false);
            }
            else
            {
                Walk(argument);
            }
        }

        targets.ForEach(Assign);
    }

    private void WalkTarget(ExpressionSyntax target, List<Variable> targets, bool rebinds)
    {
        if (target is TupleExpressionSyntax tuple)
        {
            foreach (var element in tuple.Arguments)
            {
                WalkTarget(element.Expression, targets, rebinds);
            }
        }
        else if (variables.Find(target) is { } variable && (rebinds || !variable.IsRefLocal))
        {
            targets.Add(variable);
        }
        else
        {
            Walk(target);
        }
    }

    private void Read(Variable variable)
    {
        facts.Mentioned.Add(variable);
        if (!facts.Assigned.Contains(variable) && !facts.Declared.Contains(variable))
        {
            facts.Reads.Add(variable);
        }
    }

    private void Assign(Variable variable)
    {
        facts.Mentioned.Add(variable);
        facts.Assigned.Add(variable);
    }

    private void Declare(Variable variable)
    {
        facts.DeclaresName |= variable.Symbol is not null;
        facts.Mentioned.Add(variable);
        facts.Declared.Add(variable);
    }
}
