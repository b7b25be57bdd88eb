using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace Ppm.Analysis.Checks;

/// <summary>Finds errors of C#'s in the part of a declaration that generated code repeats.</summary>
internal static class SignatureErrors
{
    // The compiler goes through all members to answer for one, so it is asked once for each file.
    private static readonly ConditionalWeakTable<Compilation, ConcurrentDictionary<SyntaxTree, TextSpan[]>> Known =
        new();

    public static bool Exist(MethodDeclarationSyntax syntax, SemanticModel model, CancellationToken cancel)
    {
        var errors = Known.GetOrCreateValue(model.Compilation).GetOrAdd(syntax.SyntaxTree, _ =>
        [
            .. from diagnostic in model.GetDeclarationDiagnostics(span: null, cancel)
               where diagnostic.DefaultSeverity == DiagnosticSeverity.Error
               select diagnostic.Location.SourceSpan,
        ]);
        int end = (syntax.ConstraintClauses.LastOrDefault() ?? (SyntaxNode)syntax.ParameterList).Span.End;
        return errors.Any(TextSpan.FromBounds(syntax.ReturnType.SpanStart, end).IntersectsWith);
    }
}
