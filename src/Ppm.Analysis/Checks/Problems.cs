using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Checks;

/// <summary>What stands in the way of rewriting one method.</summary>
public sealed class Problems
{
    private readonly List<Diagnostic> diagnostics = [];
    private bool isReportedElsewhere;

    public IReadOnlyList<Diagnostic> Diagnostics => diagnostics;

    /// <summary>Whether the method has errors of C#'s, so that nothing else is reported.</summary>
    public bool HasCompilerErrors { get; private set; }

    /// <summary>Whether some of them are in its signature, so that a copy of that would repeat them.</summary>
    public bool HasSignatureErrors { get; private set; }

    public bool Any => HasCompilerErrors || isReportedElsewhere || diagnostics.Count > 0;

    public void Report(DiagnosticDescriptor rule, SyntaxNode at, params object[] arguments) =>
        Report(rule, at.GetLocation(), arguments);

    public void Report(DiagnosticDescriptor rule, Location at, params object[] arguments)
    {
        if (!diagnostics.Any(earlier => earlier.Id == rule.Id && earlier.Location == at))
        {
            diagnostics.Add(Diagnostic.Create(rule, at, arguments));
        }
    }

    /// <summary>Refuses the method in silence, because the cause is an error of its own somewhere else.</summary>
    public void ReportedElsewhere() => isReportedElsewhere = true;

    /// <summary>A generator's error stops the compiler before it reports those in method bodies.</summary>
    internal void GiveWayToCompiler(bool isInSignature)
    {
        diagnostics.Clear();
        (HasCompilerErrors, HasSignatureErrors) = (true, isInSignature);
    }
}
