using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Checks;

/// <summary>Checks what the signature and the place of a persistent method allow.</summary>
public static class DeclarationCheck
{
    private static readonly string[] GeneratedMembers = ["Instance", "Run", "Callees"];

    /// <summary>Whether generated members can stand beside the method, if only as stubs.</summary>
    public static bool CanHostMembers(IMethodSymbol method) =>
        method.MethodKind == MethodKind.Ordinary
        && IsWhollyNamed(method)
        && ClashingTypeParameter(method) is null
        && Containers(method)
            .All(type => type is { IsFileLocal: false, IsExtension: false } && IsPartial(type) && !IsVariant(type));

    public static bool IsCallNameTaken(IMethodSymbol method) => CallNameOwner(method) is not null;

    public static void Check(IMethodSymbol method, Location at, Problems problems)
    {
        if (method.IsAsync)
        {
            problems.Report(Refusals.Async, at, $"'{method.Name}'");
        }
        else if (method.IsIterator)
        {
            problems.Report(Refusals.Iterator, at, method.Name);
        }
        else if (Dispatch(method) is { } dispatch)
        {
            problems.Report(
                Refusals.VirtualDispatch,
                at,
                method.Name,
                dispatch,
                "Move its body into a static [Persistent] method, and call that");
        }
        else if (WhyUnsupported(method) is { } reason)
        {
            problems.Report(Refusals.UnsupportedDeclaration, at, method.Name, "[Persistent]", reason);
        }
        else if (Containers(method).FirstOrDefault(type => !IsPartial(type)) is { } type)
        {
            problems.Report(Refusals.NotPartial, at, method.Name, type.Name);
        }
        else if ((CallNameOwner(method) ?? ClashingTypeParameter(method)) is { } owner)
        {
            problems.Report(Refusals.NameClash, at, owner.Name, method.Name);
        }
        else
        {
            PersistenceCheck.CheckSignature(method, at, problems);
        }
    }

    public static IEnumerable<INamedTypeSymbol> Containers(ISymbol member)
    {
        for (var type = member.ContainingType; type is not null; type = type.ContainingType)
        {
            yield return type;
        }
    }

    /// <summary>The methods that this one overrides or implements.</summary>
    internal static IEnumerable<IMethodSymbol> ContractsOf(IMethodSymbol method)
    {
        var type = method.ContainingType;
        return type.AllInterfaces
            .SelectMany(contract => contract.GetMembers(method.Name))
            .Where(member =>
                SymbolEqualityComparer.Default.Equals(type.FindImplementationForInterfaceMember(member), method))
            .Concat(method.ExplicitInterfaceImplementations)
            .Append(method.OverriddenMethod)
            .OfType<IMethodSymbol>();
    }

    private static ISymbol? CallNameOwner(IMethodSymbol method)
    {
        string name = method.Name + "Call";
        var type = method.ContainingType;
        return type.Name == name ? type : type.GetMembers(name).Concat(type.TypeParameters).FirstOrDefault(
            member => member.Name == name);
    }

    // A name is empty while it is being typed.
    private static bool IsWhollyNamed(ISymbol symbol) =>
        symbol is INamespaceSymbol { IsGlobalNamespace: true }
        || (SyntaxFacts.IsValidIdentifier(symbol.Name)
            && ((symbol as INamedTypeSymbol)?.TypeParameters ?? (symbol as IMethodSymbol)?.TypeParameters ?? [])
                .All(parameter => parameter.Name.Length > 0)
            && IsWhollyNamed(symbol.ContainingSymbol));

    // Generated code names every type parameter around the method, so none may hide another.
    private static ITypeParameterSymbol? ClashingTypeParameter(IMethodSymbol method)
    {
        var names = new HashSet<string>();
        return method.TypeParameters.FirstOrDefault(parameter => GeneratedMembers.Contains(parameter.Name))
            ?? method.TypeParameters.Concat(Containers(method).SelectMany(type => type.TypeParameters))
                .FirstOrDefault(parameter => !names.Add(parameter.Name));
    }

    private static bool IsVariant(INamedTypeSymbol type) =>
        type.TypeParameters.Any(parameter => parameter.Variance != VarianceKind.None);

    private static bool IsPartial(INamedTypeSymbol type) => type.DeclaringSyntaxReferences.All(reference =>
        reference.GetSyntax() is not TypeDeclarationSyntax declaration
        || declaration.Modifiers.Any(SyntaxKind.PartialKeyword));

    private static string? Dispatch(IMethodSymbol method)
    {
        if (method.IsVirtual || method.IsAbstract || method.IsOverride)
        {
            return method.IsOverride ? "is an override" : method.IsAbstract ? "is abstract" : "is virtual";
        }

        return ContractsOf(method).FirstOrDefault() is { } contract
            ? $"implements a member of '{contract.ContainingType.Name}'"
            : null;
    }

    private static string? WhyUnsupported(IMethodSymbol method) => method switch
    {
        { MethodKind: not MethodKind.Ordinary } =>
            "it is not an ordinary method. Move its body into a static method of a partial type",
        { ContainingType.IsExtension: true } =>
            "it is in an extension block. Declare it as a static method with a 'this' parameter",
        { IsExtern: true } or { IsPartialDefinition: true, PartialImplementationPart: null } =>
            "it has no body. Give it one, or mark it [Commit]",
        { RefKind: not RefKind.None } => "a reference does not survive a crash. Return the value or a PCell",
        _ when Boundaries.IsCommit(method) => "it is also [Commit]. Keep one of the two",
        _ when Containers(method).Any(type => type.IsFileLocal) =>
            "generated code cannot join a file-local type. Make the type internal",
        _ when Containers(method).Any(IsVariant) =>
            "an interface with 'in' or 'out' cannot hold a generated class. Move the method into a class",
        { IsStatic: false } when !method.IsReadOnly || !Persistence.IsPlainBytes(method.ContainingType) =>
            "'this' must survive a crash. Make the method static, or its type a readonly struct of unmanaged fields",
        _ => null,
    };
}
