using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Formatting;
using Ppm.Analysis;
using Ppm.Analysis.Checks;

namespace Ppm.CodeFixes;

/// <summary>
/// A fix that rewrites a persistent method. It is offered only if the generator accepts the result, and Fix All
/// repairs all of a method's faults in one edit, since one commit may serve several.
/// </summary>
public abstract class MethodFix(string id, string title) : CodeFixProvider
{
    public sealed override ImmutableArray<string> FixableDiagnosticIds => [id];

    public sealed override FixAllProvider GetFixAllProvider() => FixAllProvider.Create(
        (context, document, diagnostics) => RepairAsync(document, diagnostics, context.CancellationToken));

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (var diagnostic in context.Diagnostics)
        {
            var repair = RepairAsync(context.Document, [diagnostic], context.CancellationToken);
            if (await repair.ConfigureAwait(false) is { } repaired)
            {
                context.RegisterCodeFix(CodeAction.Create(title, _ => Task.FromResult(repaired), id), diagnostic);
            }
        }
    }

    /// <summary>The method without the faults at these sites, or null if none of them can be repaired.</summary>
    private protected abstract MethodDeclarationSyntax? Repair(MethodEdit edit, IReadOnlyList<SyntaxNode> sites);

    private async Task<Document?> RepairAsync(
        Document document, ImmutableArray<Diagnostic> diagnostics, CancellationToken cancel)
    {
        if (await document.GetSemanticModelAsync(cancel).ConfigureAwait(false) is not { } semantics)
        {
            return null;
        }

        var root = await semantics.SyntaxTree.GetRootAsync(cancel).ConfigureAwait(false);
        var sites = diagnostics.Select(diagnostic => diagnostic.Location.SourceSpan).OrderBy(span => span)
            .Select(span => root.FindNode(span, getInnermostNodeForTie: true)).Distinct();
        var names = new HashSet<string>();
        var edits = new Dictionary<SyntaxNode, MethodEdit>();
        foreach (var group in sites.GroupBy(site => site.FirstAncestorOrSelf<MethodDeclarationSyntax>()))
        {
            if (group.Key is { } method && semantics.GetDeclaredSymbol(method, cancel) is { } symbol
                && Boundaries.IsPersistent(symbol)
                && (Try([.. group]) ?? Try([.. group.Where(site => Try([site]) is not null)])) is { } accepted)
            {
                edits[method] = accepted;
                names.UnionWith(accepted.Helpers.Select(helper => helper.Identifier.ValueText));
            }

            MethodEdit? Try(IReadOnlyList<SyntaxNode> chosen)
            {
                var edit = new MethodEdit(group.Key!, semantics, names, cancel);
                edit.Result = chosen.Count == 0 ? null : Repair(edit, chosen);
                return edit.Result is not null && IsAccepted(edit, root) ? edit : null;
            }
        }

        if (edits.Count == 0)
        {
            return null;
        }

        var edited = document.WithSyntaxRoot(Apply(root, edits));
        return await Formatter.FormatAsync(edited, Formatter.Annotation, options: null, cancel).ConfigureAwait(false);
    }

    private static SyntaxNode Apply(SyntaxNode root, Dictionary<SyntaxNode, MethodEdit> edits)
    {
        root = root.TrackNodes(edits.Keys);
        foreach (var edit in edits.Values)
        {
            var method = root.GetCurrentNode(edit.Method)!;
            var last = MethodEdit.EarlierHelpers(method).LastOrDefault() ?? method;
            root = edit.Helpers.Count == 0 ? root : root.InsertNodesAfter(last, edit.Helpers);
            root = root.ReplaceNode(root.GetCurrentNode(edit.Method)!, edit.Result!);
        }

        return root;
    }

    private static bool IsAccepted(MethodEdit edit, SyntaxNode root)
    {
        var mark = new SyntaxAnnotation();
        var members = edit.Helpers.Prepend(edit.Result!).Select(member => member.WithAdditionalAnnotations(mark));
        var tree = root.SyntaxTree.WithRootAndOptions(root.ReplaceNode(edit.Method, members), root.SyntaxTree.Options);
        var semantics = edit.Semantics.Compilation.ReplaceSyntaxTree(root.SyntaxTree, tree).GetSemanticModel(tree);
        return tree.GetRoot(edit.Cancel).GetAnnotatedNodes(mark).OfType<MethodDeclarationSyntax>().All(method =>
            !CapsuleModelBuilder.HasErrors(method, semantics, edit.Cancel)
            && semantics.GetDeclaredSymbol(method, edit.Cancel) is { } symbol
            && (!Boundaries.IsPersistent(symbol)
                || CapsuleModelBuilder.Build(symbol, method, semantics, new Problems(), edit.Cancel) is not null));
    }
}
