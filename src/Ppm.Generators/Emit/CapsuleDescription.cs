using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Generators.Emit;

/// <summary>
/// Describes a method's capsules to the runtime, a line for each state. All but the source lines goes into the
/// fingerprint, so it names what decides a closure's meaning and nothing else.
/// </summary>
internal static class CapsuleDescription
{
    public static IEnumerable<string> Of(CapsuleModel model) => model.Bodies.SelectMany(body => body.Boundaries
        .Where(boundary => !boundary.IsTailCall)
        .Select(boundary => $"{LineOf(boundary.Syntax)} {EventOf(boundary)}{Values(boundary.Saved, boundary.Results)}")
        .Prepend($"{LineOf(body)} {(body.EntryState == 0 ? "entry" : "branch")}{Values([.. body.Parameters, .. body.Captured], [])}"));

    /// <summary>The types whose layout matters to a stored closure, other than the primitives.</summary>
    public static IEnumerable<string> SavedTypes(CapsuleModel model)
    {
        var variables = model.Bodies.SelectMany(body => body.Boundaries
            .SelectMany(boundary => boundary.Saved.Concat(boundary.Results))
            .Concat(body.Parameters)
            .Concat(body.Captured));
        return Slot.Of(variables)
            .Select(slot => slot.Type)
            .Append(model.Method.ReturnType)
            .Concat(model.Method.IsStatic ? [] : [model.Method.ContainingType])
            .Where(type => type.SpecialType == SpecialType.None && Persistence.IsPlainBytes(type))
            .Select(Names.Of)
            .Distinct();
    }

    private static int LineOf(Body body) =>
        body.Syntax is MethodDeclarationSyntax method
            ? LineOf(method.ParameterList)
            : LineOf(body.Syntax);

    private static int LineOf(SyntaxNode node) => SourceLine.Of(node).Number;

    private static string EventOf(Boundary boundary) => boundary switch
    {
        { Committed: { } callee } => $"[Commit] {callee.Name}",
        { Raised: not null } => "after a throw",
        { Callee: { } callee } => $"after {MethodIdentity.Signature(callee)}",
        { Kind: BoundaryKind.Commit } => "after a commit",
        _ => $"after Fork.{boundary.Kind}({string.Join(", ", boundary.Branches.Select(TargetOf))})",
    } + (boundary.IsGuarded ? " in try" : "");

    private static string TargetOf(Branch branch) =>
        branch.Callee is { } callee ? MethodIdentity.Signature(callee) : $"#{branch.Body!.EntryState}";

    private static string Values(List<Variable> values, IReadOnlyList<Variable> results) =>
        (results.Count == 0 ? "" : " gives " + string.Join(", ", results.Select(result => NameOf(result.Type))))
        + (values.Count == 0
            ? ""
            : ": " + string.Join(", ", values.Select(v => $"{NameOf(v.Type)} {v.Symbol?.Name ?? "_"}")));

    private static string NameOf(ITypeSymbol type) => Names.Of(type).Replace("global::", "");
}
