using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

/// <summary>Lowers a fork branch to a body that has its own copy of the outer constants and local functions.</summary>
internal static class BranchLowering
{
    public static Branch Lower(
        BodyBuilder parent, SyntaxNode syntax, IMethodSymbol function, Action<Body, StatementLowerer> contents)
    {
        var method = parent.Method;
        var builder = new BodyBuilder(method, syntax, function, parent.Variables);
        var outerNames = builder.Variables.NamesReachedFrom(syntax)
            .Where(name => builder.Variables.IsOuter(method.Scan.SymbolOf(name)))
            .ToList();
        foreach (var name in outerNames.Where(name => method.Scan.ChangeAt(name) == Change.Certain))
        {
            method.Problems.Report(Refusals.CapturedWrite, name, name.Identifier.ValueText);
        }

        var outer = outerNames.Select(name => method.Scan.SymbolOf(name)!).Distinct(SymbolEqualityComparer.Default)
            .ToList();
        List<ISymbol> copied =
            [.. outer.Where(symbol => symbol is ILocalSymbol { IsConst: true }), .. outer.OfType<IMethodSymbol>()];
        copied.ForEach(symbol => Copy(builder, symbol));

        string? keyword = BodyLowering.CheckedKeywordAround(syntax);
        var live = BodyLowering.Lower(
            builder, function, statements => builder.InScope(() => contents(builder.Body, statements), keyword));
        RefuseClashes(builder, outer, copied);
        builder.Body.Captured.AddRange(live.Where(variable => builder.Variables.IsOuter(variable.Symbol)));
        return new(builder.Body, null, [.. builder.Body.Captured.Select(v => parent.Variables.Find(v.Symbol)!)]);
    }

    private static void Copy(BodyBuilder builder, ISymbol symbol)
    {
        var declaration = symbol.DeclaringSyntaxReferences[0].GetSyntax();
        if (symbol is ILocalSymbol constant)
        {
            string value = Names.Constant(constant.ConstantValue, constant.Type);
            builder.Emit($"const {constant.Type} {Names.Identifier(constant.Name)} = {value};");
        }
        else if (BodyLowering.CheckedKeywordAround(declaration) is { } keyword)
        {
            builder.Method.Refuse(
                declaration,
                $"A fork branch calls a local function that is declared in a '{keyword}' block",
                $"Move '{keyword}' inside the function");
        }
        else
        {
            builder.Emit($"{declaration}", declaration);
        }
    }

    // The outer names all come to stand in one block with the branch's own, where C# lets none hide another.
    private static void RefuseClashes(BodyBuilder builder, List<ISymbol> outer, List<ISymbol> copied)
    {
        var scan = builder.Method.Scan;
        var syntax = builder.Body.Syntax;
        var own = builder.Body.Variables.Select(variable => variable.Symbol).OfType<ISymbol>()
            .Where(symbol => !builder.Variables.IsOuter(symbol))
            .Select(symbol => symbol.Name)
            .Concat(syntax.DescendantNodes().OfType<LocalFunctionStatementSyntax>()
            .Select(f => f.Identifier.ValueText));
        var taken = new HashSet<string>(own);
        var clashes = outer.Select(symbol => symbol.Name).Where(name => !taken.Add(name)).ToList();
        clashes.AddRange(copied
            .OfType<IMethodSymbol>()
            .SelectMany(function => function.DeclaringSyntaxReferences[0].GetSyntax().DescendantNodes())
            .OfType<SimpleNameSyntax>()
            .Where(name => taken.Contains(name.Identifier.ValueText) && scan.SymbolOf(name) is null && IsLookedUp(name))
            .Select(name => name.Identifier.ValueText));
        if (clashes.Count > 0)
        {
            builder.Method.Refuse(
                syntax,
                $"This branch, with the local functions that it calls, uses two things named '{clashes[0]}'",
                "Rename one");
        }
    }

    private static bool IsLookedUp(SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access => access.Expression == name,
        NameColonSyntax or NameEqualsSyntax or MemberBindingExpressionSyntax => false,
        _ => true,
    };
}
