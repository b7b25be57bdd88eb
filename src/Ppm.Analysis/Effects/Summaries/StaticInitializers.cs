using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

/// <summary>
/// A readonly static is initialised again in the next process. This finds those that may then differ.
/// </summary>
internal sealed class StaticInitializers(Compilation compilation, FunctionSource source)
{
    private const int MaxMembers = 200;
    private readonly Dictionary<ISymbol, string?> known = new(SymbolEqualityComparer.Default);

    /// <summary>Why the member may differ, or null.</summary>
    public string? Of(ISymbol member, CancellationToken cancel) =>
        known.TryGetValue(member, out string? reason) ? reason : known[member] = Search(member, cancel);

    private string? Search(ISymbol member, CancellationToken cancel)
    {
        var seen = new HashSet<ISymbol>([member.OriginalDefinition], SymbolEqualityComparer.Default);
        var pending = new Queue<ISymbol>(seen);
        while (pending.Count > 0 && seen.Count <= MaxMembers)
        {
            foreach (var used in CodeOf(pending.Dequeue(), cancel).SelectMany(code => UsedIn(code, cancel)))
            {
                if (((used as IPropertySymbol)?.GetMethod ?? used as IMethodSymbol) is { } method
                    && Nondeterminism.OfCall(method) is var (subject, reason)
                    && Nondeterminism.IsSourceOfValues(reason))
                {
                    return $"is initialised by {subject}, which {reason}";
                }

                if (used is IMethodSymbol or IPropertySymbol or IFieldSymbol && seen.Add(used.OriginalDefinition))
                {
                    pending.Enqueue(used.OriginalDefinition);
                }
            }
        }

        return null;
    }

    /// <summary>The member's declaration, and the statements of a static constructor that name it.</summary>
    private IEnumerable<SyntaxNode> CodeOf(ISymbol member, CancellationToken cancel)
    {
        var assignments =
            from constructor in member is { IsStatic: true, ContainingType: { } type } ? type.StaticConstructors : []
            from declaration in constructor.DeclaringSyntaxReferences
            from assignment in declaration.GetSyntax(cancel).DescendantNodes().OfType<AssignmentExpressionSyntax>()
            where assignment.Left.DescendantTokens().Any(token => token.ValueText == member.Name)
            select assignment;
        return member.DeclaringSyntaxReferences.Select(declaration => declaration.GetSyntax(cancel))
            .Where(declaration => declaration is not TypeDeclarationSyntax).Concat(assignments)
            .Where(code => compilation.ContainsSyntaxTree(code.SyntaxTree));
    }

    private IEnumerable<ISymbol> UsedIn(SyntaxNode code, CancellationToken cancel) =>
        code.DescendantNodes().Where(node => node is SimpleNameSyntax or BaseObjectCreationExpressionSyntax)
            .Select(use => source.SemanticsOf(use.SyntaxTree).GetSymbolInfo(use, cancel).Symbol).OfType<ISymbol>();
}
