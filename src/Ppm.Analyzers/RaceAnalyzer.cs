using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Analysis;
using Ppm.Analysis.Effects;

namespace Ppm.Analyzers;

/// <summary>Parallel branches and iterations must keep apart, but for the races that they declare.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class RaceAnalyzer() : CapsuleAnalyzer(Rule.Race, Descriptor)
{
    private static readonly DiagnosticDescriptor Descriptor = Descriptors.Create(
        "PPM003",
        "Parallel branches touch one location, and one writes",
        "'{0}' {1}: the result depends on the schedule, and a restarted branch may see or undo the other's write. "
        + "Give each its own elements, or use ReadRacy, WriteRacy and Cam on both sides.",
        DiagnosticSeverity.Warning);

    protected override bool ChecksRuns => true;
}
