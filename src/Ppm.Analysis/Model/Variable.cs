using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Model;

/// <summary>A local, parameter or temporary of one <see cref="Body"/>.</summary>
public sealed class Variable(string name, ITypeSymbol type, SyntaxNode? origin, ISymbol? symbol = null) : ICodePart
{
    /// <summary>The identifier as generated code spells it.</summary>
    public string Name { get; } = name;

    public ITypeSymbol Type { get; } = type;

    /// <summary>Null for a temporary.</summary>
    public ISymbol? Symbol { get; } = symbol;

    /// <summary>The expression whose value a temporary holds.</summary>
    public SyntaxNode? Origin { get; } = origin;

    public bool IsRefLocal => Symbol is ILocalSymbol { IsRef: true };

    /// <summary>Whether C# copies it before a call that might change it, as it does an <c>in</c> parameter.</summary>
    public bool IsReadOnlyReference =>
        Symbol is IParameterSymbol { RefKind: RefKind.In or RefKind.RefReadOnlyParameter, Type.IsReadOnly: false };

    /// <summary>Whether it is declared at the top of its scope, where a resumed capsule passes.</summary>
    public bool IsHoisted { get; internal set; }

    /// <summary>Whether it is a hoisted span that may point into the stack.</summary>
    public bool IsScoped { get; internal set; }

    /// <summary>The scope that declares it; null for what the body receives, and for shared temporaries.</summary>
    internal Scope? Home { get; set; }
}
