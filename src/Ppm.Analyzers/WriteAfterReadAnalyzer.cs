using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Analysis;
using Ppm.Analysis.Effects;

namespace Ppm.Analyzers;

/// <summary>A capsule whose first access to an element is a read must not write that element.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class WriteAfterReadAnalyzer() : CapsuleAnalyzer(Rule.WriteAfterRead, Descriptor)
{
    private static readonly DiagnosticDescriptor Descriptor = Descriptors.Create(
        "PPM001",
        "A capsule overwrites what it has read",
        "'{0}' {1}, in one capsule: after a restart the read would see the new value and give another result. "
        + "Put a commit between them, or write to other memory.",
        DiagnosticSeverity.Error);

    protected override bool ChecksRuns => true;
}
