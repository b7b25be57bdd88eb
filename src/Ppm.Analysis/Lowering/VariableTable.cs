using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

/// <summary>
/// The variables of one body: its own, and those of the bodies around it. What an ordinary lambda or local function
/// declares never lives across a boundary, and is left out.
/// </summary>
internal sealed class VariableTable(MethodContext method, Body body, IMethodSymbol function, VariableTable? parent)
{
    private readonly Dictionary<ISymbol, Variable> bySymbol = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<SyntaxNode, List<Variable>> captured = [];
    private int temporaries;

    public Variable Temporary(ITypeSymbol type, SyntaxNode? origin, string role = "t") =>
        Add(new($"{method.Prefix}{role}{++temporaries}", type, origin));

    public Variable? Find(SyntaxNode name) => Find(method.Scan.SymbolOf(name));

    public Variable? Find(ISymbol? symbol)
    {
        if (symbol is not (IParameterSymbol or ILocalSymbol { IsConst: false }) || !Sees(symbol))
        {
            return null;
        }

        if (!bySymbol.TryGetValue(symbol, out var variable))
        {
            var type = symbol is ILocalSymbol local ? local.Type : ((IParameterSymbol)symbol).Type;
            bySymbol[symbol] = variable = Add(new(Names.Identifier(symbol.Name), type, null, symbol));
        }

        return variable;
    }

    public Variable? DeclaredBy(SyntaxNode declaration)
    {
        var variable = Find(method.Model.GetDeclaredSymbol(declaration));
        if (variable is not null && declaration is SingleVariableDesignationSyntax)
        {
            method.Rewrites.Designations[declaration] = variable;
        }

        return variable;
    }

    /// <summary>Whether an enclosing body declares the symbol.</summary>
    public bool IsOuter(ISymbol? symbol) => symbol is not null && parent is not null && parent.Sees(symbol);

    /// <summary>The variables that some code mentions, itself or through local functions.</summary>
    public List<Variable> CapturedBy(SyntaxNode code)
    {
        if (!captured.TryGetValue(code, out var variables))
        {
            captured[code] = variables = [.. NamesReachedFrom(code).Select(Find).OfType<Variable>().Distinct()];
        }

        return variables;
    }

    /// <summary>The names in some code and in the local functions and constants that it uses.</summary>
    public IEnumerable<SimpleNameSyntax> NamesReachedFrom(SyntaxNode code)
    {
        var seen = new HashSet<SyntaxNode> { code };
        var pending = new Queue<SyntaxNode>(seen);
        while (pending.Count > 0)
        {
            var names = pending.Dequeue().DescendantNodesAndSelf(node => !IsNameOf(node)).OfType<SimpleNameSyntax>();
            foreach (var name in names)
            {
                yield return name;
                if (method.Scan.SymbolOf(name) is (IMethodSymbol or ILocalSymbol { IsConst: true }) and var used
                    && used.DeclaringSyntaxReferences[0].GetSyntax() is var declaration
                    && seen.Add(declaration))
                {
                    pending.Enqueue(declaration);
                }
            }
        }
    }

    private bool IsNameOf(SyntaxNode node) =>
        node is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.Text: "nameof" } }
        && method.Rewrites.Replacements.ContainsKey(node);

    private bool Sees(ISymbol symbol) =>
        SymbolEqualityComparer.Default.Equals(symbol.ContainingSymbol, function) || IsOuter(symbol);

    private Variable Add(Variable variable)
    {
        body.Variables.Add(variable);
        return variable;
    }
}
