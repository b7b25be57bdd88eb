using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Checks;

/// <summary>PPM006: checks that whatever goes into a closure can be persisted.</summary>
internal static class PersistenceCheck
{
    public static void CheckSignature(IMethodSymbol method, Location at, Problems problems)
    {
        foreach (var parameter in method.Parameters.Where(parameter => !Persistence.CanPass(parameter.Type)))
        {
            var location = parameter.Locations.FirstOrDefault() ?? at;
            Report(problems, location, $"The parameter '{parameter.Name}'", parameter.Type, "the call");
        }

        if (!method.ReturnsVoid && !Persistence.CanPass(method.ReturnType))
        {
            Report(problems, at, "The result", method.ReturnType, "the return");
        }
    }

    public static void CheckBranchResult(IMethodSymbol branch, Location at, Problems problems)
    {
        if (!branch.ReturnsVoid && !Persistence.CanPersist(branch.ReturnType))
        {
            Report(problems, at, "The result of this branch", branch.ReturnType, "the join");
        }
    }

    public static void CheckBody(Body body, SemanticModel model, Problems problems)
    {
        var reported = new HashSet<Variable>();
        foreach (var boundary in body.Boundaries)
        {
            boundary.Saved.RemoveAll(variable =>
                !CanSave(variable) && (boundary.IsImplied || HasNoValueYet(variable, boundary, model)));
            var captures = boundary.Branches.SelectMany(branch => branch.Values);
            foreach (var variable in boundary.Saved.Concat(captures).Where(variable => !CanSave(variable)))
            {
                if (reported.Add(variable))
                {
                    Report(problems, variable, boundary);
                }
            }
        }
    }

    private static bool CanSave(Variable variable) =>
        !variable.IsRefLocal && (Persistence.CanPersist(variable.Type) || Persistence.IsException(variable.Type));

    // Liveness follows paths that never run, but a program may not read what C# does not see assigned. A finally block
    // is the exception: C# checks it without the assignments of its try block.
    private static bool HasNoValueYet(Variable variable, Boundary boundary, SemanticModel model)
    {
        if (variable.Symbol is not ILocalSymbol local
            || boundary.Syntax is not ExpressionSyntax expression
            || expression.FirstAncestorOrSelf<FinallyClauseSyntax>() is not null
            || !(local.Type.IsReferenceType || local.Locations[0].SourceSpan.Start > expression.Span.End))
        {
            return false;
        }

        return model.AnalyzeDataFlow(expression) is { Succeeded: true } flow
            && !flow.DefinitelyAssignedOnEntry.Concat(flow.WrittenInside)
                .Contains(local, SymbolEqualityComparer.Default);
    }

    private static void Report(Problems problems, Variable variable, Boundary boundary)
    {
        var at = variable.Symbol?.Locations.FirstOrDefault() ?? (variable.Origin ?? boundary.Syntax).GetLocation();
        string what = variable.Symbol is { } symbol ? $"'{symbol.Name}'"
            : variable.Origin?.Parent is CommonForEachStatementSyntax ? "The state of this loop"
            : "This value";
        string where = $"the boundary on line {SourceLine.Of(boundary.Syntax).Number}";
        if (variable.IsRefLocal)
        {
            problems.Report(
                Refusals.NotPersistable, at, what, $"ref {variable.Type}", where, "Take the reference again after it");
        }
        else
        {
            Report(problems, at, what, variable.Type, where);
        }
    }

    private static void Report(Problems problems, Location at, string what, ITypeSymbol type, string where)
    {
        if (type.TypeKind == TypeKind.Error)
        {
            problems.ReportedElsewhere();
            return;
        }

        string remedy = type switch
        {
            ITypeParameterSymbol => $"Add the constraint 'where {type.Name} : unmanaged'",
            { IsRefLikeType: true } => "Keep the PArray or string, and take the span again after the boundary",
            { TypeKind: TypeKind.Delegate } => "Use a local function, or a struct that implements an interface",
            _ => "Only unmanaged values and strings can: keep the data in a PArray, or use it on one side only",
        };
        string name = type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
        problems.Report(Refusals.NotPersistable, at, what, name, where, remedy);
    }
}
