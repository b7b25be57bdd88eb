using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Analysis;
using Ppm.Analysis.Effects;

namespace Ppm.Analyzers;

/// <summary>Only host code may read the result of a CAS on persistent memory.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CasResultAnalyzer() : CapsuleAnalyzer(Rule.CasResultRead, Descriptor)
{
    private static readonly DiagnosticDescriptor Descriptor = Descriptors.Create(
        "PPM002",
        "A capsule reads the result of a CAS",
        "The result of a CAS on '{0}' is read {1}: a fault loses it, and after the restart a CAS that succeeded "
        + "would report failure. Use Cam, commit, and then check the value with ReadRacy.",
        DiagnosticSeverity.Error);
}
