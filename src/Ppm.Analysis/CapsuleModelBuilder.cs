using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Effects;
using Ppm.Analysis.Lowering;
using Ppm.Analysis.Model;

namespace Ppm.Analysis;

/// <summary>Builds the capsule model of a persistent method: scan, lower, find what lives across, number.</summary>
public static class CapsuleModelBuilder
{
    private const int MaxStates = 1 << 15;

    /// <summary>
    /// Null if the method cannot be rewritten, for a reason in <paramref name="problems"/> or of C#'s.
    /// </summary>
    public static CapsuleModel? Build(
        IMethodSymbol method,
        MethodDeclarationSyntax syntax,
        SemanticModel model,
        Problems problems,
        CancellationToken cancel)
    {
        CapsuleModel? built = null;
        try
        {
            DeclarationCheck.Check(method, syntax.Identifier.GetLocation(), problems);
            if (!problems.Any && !syntax.GetDiagnostics().Any(IsError) && !SignatureErrors.Exist(syntax, model, cancel)
                && model.GetOperation(syntax, cancel) is { } operation)
            {
                var context = new MethodContext(syntax, model, problems);
                context.Scan.Scan(operation);
                built = context.Scan.HasErrors ? null : Lower(method, syntax, operation, context, null, cancel);
            }
        }
        catch (InsufficientExecutionStackException)
        {
            problems.Report(
                Refusals.UnsupportedConstruct,
                syntax.Identifier.GetLocation(),
                $"The code of '{method.Name}' is nested too deeply",
                "Split it into smaller methods");
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            problems.Report(Refusals.GeneratorFault, syntax.Identifier.GetLocation(), method.Name, exception.Message);
        }

        // Asking the compiler costs as much as compiling, so it is done only when there is something to report.
        if ((built is null && !problems.Any)
            || (problems.Any && DeclarationCheck.CanHostMembers(method) && HasErrors(syntax, model, cancel)))
        {
            problems.GiveWayToCompiler(isInSignature: SignatureErrors.Exist(syntax, model, cancel));
        }

        return problems.Any ? null : built;
    }

    public static bool HasErrors(SyntaxNode method, SemanticModel model, CancellationToken cancel) =>
        model.GetDiagnostics(method.Span, cancel).Any(IsError);

    /// <summary>Whether the body can be split at its own boundaries and at these commits.</summary>
    internal static bool Accepts(
        IMethodSymbol method,
        MethodDeclarationSyntax syntax,
        SemanticModel model,
        IEnumerable<SyntaxNode> commits,
        CancellationToken cancel)
    {
        if (syntax.GetDiagnostics().Any(IsError) || model.GetOperation(syntax, cancel) is not { } operation)
        {
            return false;
        }

        var context = new MethodContext(syntax, model, new Problems());
        try
        {
            context.Scan.Scan(operation);
            _ = context.Scan.HasErrors ? null : Lower(method, syntax, operation, context, commits, cancel);
            return !context.Scan.HasErrors && !context.Problems.Any;
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            // Build reports it, if it happens there too.
            return false;
        }
    }

    /// <param name="commits">Null for those that the method's attribute asks for.</param>
    private static CapsuleModel Lower(
        IMethodSymbol method,
        MethodDeclarationSyntax syntax,
        IOperation operation,
        MethodContext context,
        IEnumerable<SyntaxNode>? commits,
        CancellationToken cancel)
    {
        FileLocalCheck.Check(syntax, context.Model, context.Problems);
        if (context.Scan.UsesScratch)
        {
            new ScratchCheck(context.Problems).Check(operation);
        }

        commits ??= Boundaries.IsAutoCommit(method) ? AutoCommitPlanner.Plan(syntax, context.Model, cancel) : [];
        foreach (var site in commits)
        {
            context.Scan.AddAutoCommit(site);
        }

        var code = (SyntaxNode?)syntax.Body ?? syntax.ExpressionBody!.Expression;
        BodyLowering.Lower(
            new BodyBuilder(context, syntax, method, null), method, statements => statements.LowerBody(code));
        cancel.ThrowIfCancellationRequested();
        if (!context.Problems.Any && context.Scan.Pending.OrderBy(node => node.SpanStart).FirstOrDefault() is { } left)
        {
            context.RefuseBoundaryIn(left, "this place");
        }

        if (NumberStates(context.Bodies) > MaxStates)
        {
            context.Refuse(syntax, $"The method has more than {MaxStates} capsules", "Split it into smaller methods");
        }

        return new(method, context.Bodies, context.Prefix, context.Printer);
    }

    private static int NumberStates(List<Body> bodies)
    {
        int count = 0;
        foreach (var body in bodies)
        {
            body.EntryState = count++;
            foreach (var boundary in body.Boundaries.Where(boundary => !boundary.IsTailCall))
            {
                boundary.State = count++;
            }
        }

        return count;
    }

    private static bool IsError(Diagnostic diagnostic) => diagnostic.DefaultSeverity == DiagnosticSeverity.Error;
}
