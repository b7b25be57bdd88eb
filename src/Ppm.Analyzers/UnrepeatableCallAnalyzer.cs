using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Analysis;
using Ppm.Analysis.Effects;

namespace Ppm.Analyzers;

/// <summary>The clock, randomness, I/O, threads and mutable statics belong in [Commit] methods.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnrepeatableCallAnalyzer() : CapsuleAnalyzer(Rule.UnrepeatableCall, Descriptor)
{
    private static readonly DiagnosticDescriptor Descriptor = Descriptors.Create(
        "PPM005",
        "A restart could differ",
        "'{0}' {1}: a restarted capsule would run it again, and could take another course than the first attempt. "
        + "Move it into a [Commit] method, whose result is saved.",
        DiagnosticSeverity.Warning);
}
