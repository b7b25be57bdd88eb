using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis;
using Ppm.Analysis.Effects;

namespace Ppm.Generators.Summaries;

/// <summary>
/// Picks the methods that are worth a summary by signatures and names alone, so that the rest cost no binding.
/// </summary>
internal static class ExportedMethods
{
    private static readonly HashSet<string> Unrepeatable =
    [
        "Now", "UtcNow", "Today", "Stopwatch", "NewGuid", "Random", "RandomNumberGenerator", "Environment", "Console",
        "File", "Directory", "Thread", "Parallel",
    ];

    public static IEnumerable<IMethodSymbol> Of(Compilation compilation, CancellationToken cancel)
    {
        var model = EffectsModel.Of(compilation);
        var types = EffectsModel.TypesOf(compilation.Assembly).ToList();
        var methods = types.SelectMany(type => type.GetMembers()).OfType<IMethodSymbol>()
            .Where(method => !method.IsImplicitlyDeclared).ToList();
        var marked = new HashSet<IMethodSymbol>(
            methods.Where(method => Boundaries.IsPersistent(method) || Boundaries.IsCommit(method)
                || model.TakesMemory(method, handlesOnly: true)),
            SymbolEqualityComparer.Default);

        // Only a library that is written for Ppm pays for its instance methods.
        bool usesPpm = marked.Count > 0;
        var suspects = Suspects(types, methods.FindAll(
            method => method.IsStatic || (usesPpm && method.ContainingType.IsValueType)), cancel);
        bool hasFriends = compilation.Assembly.GetAttributes()
            .Any(attribute => attribute.AttributeClass?.Name == "InternalsVisibleToAttribute");
        return methods.Where(method => marked.Contains(method)
            ? IsVisible(method, hasFriends && (method.IsStatic || method.ContainingType.IsValueType))
            : IsVisible(method, toFriends: false)
                && (suspects.Contains(method)
                    || ((method.IsStatic || usesPpm) && model.TakesMemory(method, handlesOnly: false))));
    }

    /// <summary>The methods that name something unrepeatable, a mutable static, or another such method.</summary>
    private static HashSet<IMethodSymbol> Suspects(
        List<INamedTypeSymbol> types, List<IMethodSymbol> methods, CancellationToken cancel)
    {
        var users = (from method in methods
                     where !method.IsAsync
                     from declaration in method.DeclaringSyntaxReferences
                     from name in declaration.GetSyntax(cancel).DescendantNodes().OfType<SimpleNameSyntax>()
                     select (Name: name.Identifier.ValueText, Method: method)).ToLookup(
                         use => use.Name, use => use.Method);
        var mutable = types.SelectMany(type => type.GetMembers()).OfType<IFieldSymbol>()
            .Where(field => field is { IsStatic: true, IsReadOnly: false, IsConst: false })
            .Select(field => (field.AssociatedSymbol ?? field).Name);
        var suspects = new HashSet<IMethodSymbol>(SymbolEqualityComparer.Default);
        var pending = new Stack<string>(Unrepeatable.Concat(mutable));
        var seen = new HashSet<string>();
        while (pending.Count > 0)
        {
            string name = pending.Pop();
            foreach (var method in seen.Add(name) ? users[name] : [])
            {
                suspects.Add(method);
                pending.Push((method.AssociatedSymbol ?? method).Name);
            }
        }

        return suspects;
    }

    private static bool IsVisible(ISymbol symbol, bool toFriends) =>
        symbol.DeclaredAccessibility switch
        {
            Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal => true,
            Accessibility.Internal => toFriends,
            _ => false,
        }
        && (symbol.ContainingType is null || IsVisible(symbol.ContainingType, toFriends));
}
