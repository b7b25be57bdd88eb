using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Formatting;
using Ppm.Analysis;
using Ppm.Analysis.Effects;

namespace Ppm.CodeFixes;

/// <summary>
/// Writes out the commits that AutoCommit would place. One that lies deep in an expression cannot be written as a
/// statement, and then the method gets AutoCommit instead.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(SplitWithCommitFix))]
[Shared]
public sealed class SplitWithCommitFix() : MethodFix("PPM001", "Split the read from the write with a commit")
{
    private const string Spliced = "Ppm.Spliced";

    private protected override MethodDeclarationSyntax? Repair(MethodEdit edit, IReadOnlyList<SyntaxNode> sites)
    {
        var method = edit.Semantics.GetDeclaredSymbol(edit.Method, edit.Cancel)!;
        var commits = EffectsModel.Of(edit.Semantics.Compilation).PlanCommits(method, sites, edit.Cancel);
        return commits.IsEmpty ? null : WithCommits(edit, [.. commits]) ?? WithAutoCommit(edit);
    }

    private static MethodDeclarationSyntax? WithCommits(MethodEdit edit, List<SyntaxNode> commits)
    {
        var splits = new Dictionary<SyntaxNode, SplitExpression>();
        foreach (var site in commits.OfType<ExpressionSyntax>())
        {
            if (HostOf(site) is not { } host || commits.Exists(other => other.Ancestors().Contains(site))
                || SplitExpression.Of(edit, site, isValueUsed: !IsStatement(edit, host)) is not { } split)
            {
                return null;
            }

            splits[host] = split;
        }

        var hosts = splits.Keys.Union(commits.OfType<StatementSyntax>());
        return Splice(edit.Method.ReplaceNodes(hosts, Rewrite));

        SyntaxNode Rewrite(SyntaxNode host, SyntaxNode current)
        {
            List<string> before = commits.Contains(host) ? [edit.Commit] : [];
            if (splits.TryGetValue(host, out var split))
            {
                before.AddRange([.. split.Declarations, edit.Commit]);
                if (host is not StatementSyntax)
                {
                    string last = (IsStatement(edit, host) ? "" : "return ") + split.Rest + ";";
                    return WithBody(edit, current, IndentationOf(host), [.. before, last]);
                }

                current = host.ReplaceNode(split.Original, split.Rest.WithTriviaFrom(split.Original));
            }

            return Prefixed(edit, (StatementSyntax)current, before, host.Parent is BlockSyntax or SwitchSectionSyntax);
        }
    }

    /// <summary>The statement, lambda or method that evaluates nothing but the expression.</summary>
    private static SyntaxNode? HostOf(ExpressionSyntax site) => site.Parent switch
    {
        ExpressionStatementSyntax or ReturnStatementSyntax or LambdaExpressionSyntax => site.Parent,
        ArrowExpressionClauseSyntax { Parent: MethodDeclarationSyntax method } => method,
        _ => null,
    };

    private static bool IsStatement(MethodEdit edit, SyntaxNode host) => host switch
    {
        LambdaExpressionSyntax =>
            edit.Semantics.GetSymbolInfo(host, edit.Cancel).Symbol is IMethodSymbol { ReturnsVoid: true },
        MethodDeclarationSyntax method => edit.Semantics.GetDeclaredSymbol(method, edit.Cancel)!.ReturnsVoid,
        _ => host is ExpressionStatementSyntax,
    };

    private static SyntaxTrivia IndentationOf(SyntaxNode node) => SyntaxFactory.Whitespace(
        new string([.. node.SyntaxTree.GetText().Lines.GetLineFromPosition(node.SpanStart).ToString()
            .TakeWhile(char.IsWhiteSpace)]));

    private static BlockSyntax Block(MethodEdit edit, IEnumerable<string> statements) =>
        ((BlockSyntax)SyntaxFactory.ParseStatement(string.Join(edit.NewLine, ["{", .. statements, "}"])))
        .WithAdditionalAnnotations(Formatter.Annotation);

    private static SyntaxNode WithBody(
        MethodEdit edit, SyntaxNode function, SyntaxTrivia indentation, List<string> statements)
    {
        var (body, newLine) = (Block(edit, statements), SyntaxFactory.EndOfLine(edit.NewLine));
        if (function is LambdaExpressionSyntax lambda)
        {
            return lambda.WithArrowToken(lambda.ArrowToken.WithTrailingTrivia(newLine))
                .WithBody(body.WithLeadingTrivia(indentation).WithTrailingTrivia(lambda.GetTrailingTrivia()));
        }

        var method = (MethodDeclarationSyntax)function;
        return method.WithExpressionBody(null).WithSemicolonToken(default).WithTrailingTrivia(newLine)
            .WithBody(body.WithTrailingTrivia(method.GetTrailingTrivia()));
    }

    private static BlockSyntax Prefixed(MethodEdit edit, StatementSyntax statement, List<string> before, bool isInList)
    {
        var block = Block(edit, before);
        var added = block.Statements.Select(each => each.WithAdditionalAnnotations(Formatter.Annotation)).ToList();
        added[0] = added[0].WithLeadingTrivia(statement.GetLeadingTrivia());
        var indentation = statement.GetLeadingTrivia().Reverse()
            .TakeWhile(each => each.IsKind(SyntaxKind.WhitespaceTrivia));
        var last = statement.WithLeadingTrivia(indentation);
        var first = last.GetFirstToken();
        last = last.ReplaceToken(first, first.WithAdditionalAnnotations(Formatter.Annotation));
        var newLine = SyntaxFactory.EndOfLine(edit.NewLine);
        return isInList
            ? block.WithStatements([.. added, last]).WithAdditionalAnnotations(new SyntaxAnnotation(Spliced))
            : block.WithStatements([.. added, last.WithTrailingTrivia(newLine)])
                .WithLeadingTrivia(indentation.Any() ? default : new SyntaxTriviaList(newLine))
                .WithTrailingTrivia(statement.GetTrailingTrivia());
    }

    private static MethodDeclarationSyntax Splice(MethodDeclarationSyntax method)
    {
        while (method.GetAnnotatedNodes(Spliced).FirstOrDefault() is BlockSyntax block)
        {
            method = method.ReplaceNode(block, block.Statements);
        }

        return method;
    }

    private static MethodDeclarationSyntax? WithAutoCommit(MethodEdit edit)
    {
        var attribute = edit.Method.AttributeLists.SelectMany(list => list.Attributes).FirstOrDefault(
            each => Boundaries.IsPpmType(edit.Semantics.GetTypeInfo(each, edit.Cancel).Type, "PersistentAttribute"));
        return attribute is null
            ? null
            : edit.Method.ReplaceNode(
                attribute, attribute.WithArgumentList(SyntaxFactory.ParseAttributeArgumentList("(AutoCommit = true)")));
    }
}
