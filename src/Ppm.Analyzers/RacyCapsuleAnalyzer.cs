using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Analysis;
using Ppm.Analysis.Effects;

namespace Ppm.Analyzers;

/// <summary>A capsule with a declared race must be a racy-read, racy-write, multiread or CAM capsule.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class RacyCapsuleAnalyzer() : CapsuleAnalyzer(Rule.UnsafeRacyCapsule, Descriptor)
{
    private static readonly DiagnosticDescriptor Descriptor = Descriptors.Create(
        "PPM004",
        "A racy capsule has no safe shape",
        "'{0}' {1}: a restart could repeat an effect that others have seen, or leave a write of the first attempt "
        + "behind. Commit after each racy access, and never let a CAM's location return to its old value.",
        DiagnosticSeverity.Warning);
}
