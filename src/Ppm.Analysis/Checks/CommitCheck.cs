using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Ppm.Analysis.Checks;

/// <summary>Checks that a call to a [Commit] method can be one whole capsule.</summary>
public static class CommitCheck
{
    public static Problems Check(IMethodSymbol method, SyntaxNode syntax, SemanticModel model, CancellationToken cancel)
    {
        var problems = new Problems();
        if (WhyUnsupported(method) is { } reason)
        {
            problems.Report(Refusals.UnsupportedDeclaration, method.Locations[0], method.Name, "[Commit]", reason);
        }
        else if (DeclarationCheck.ContractsOf(method)
            .FirstOrDefault(contract => !Boundaries.IsCommit(contract)) is { } contract)
        {
            problems.Report(
                Refusals.VirtualDispatch,
                method.Locations[0],
                method.Name,
                $"can be called through '{contract.ContainingType.Name}', where it is not [Commit]",
                "Mark it there too, or move its body into a static [Commit] method that persistent code calls");
        }
        else if (!Boundaries.IsPersistent(method))
        {
            foreach (var operation in model.GetOperation(syntax, cancel).Descendants())
            {
                // A [Commit] method that another calls is already inside a capsule of its own.
                var target = (operation as IInvocationOperation)?.TargetMethod
                    ?? (operation as IMethodReferenceOperation)?.Method;
                if (target is not null
                    && Boundaries.KindOf(target) is not (BoundaryKind.None or BoundaryKind.CommitCall))
                {
                    problems.Report(Refusals.BoundaryInCommit, operation.Syntax, target.Name, method.Name);
                }
            }
        }

        return problems;
    }

    private static string? WhyUnsupported(IMethodSymbol method) => method switch
    {
        { MethodKind: not (MethodKind.Ordinary or MethodKind.LocalFunction) } =>
            "only a call by name is a boundary. Move its body into an ordinary method",
        { RefKind: not RefKind.None } => "a reference does not survive a crash. Return the value or a PCell",
        { IsAsync: true } or { IsIterator: true } =>
            "its work would go on after its capsule ends. Finish the work inside an ordinary method",
        _ => null,
    };
}
