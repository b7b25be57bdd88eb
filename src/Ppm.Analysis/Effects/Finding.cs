using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>The rules that the analysis of effects decides.</summary>
public enum Rule
{
    WriteAfterRead = 1,
    CasResultRead,
    Race,
    UnsafeRacyCapsule,
    UnrepeatableCall,
}

/// <summary>One violation of a rule.</summary>
/// <param name="Site">
/// The syntax of the checked method that is at fault: the later access, or the call that makes it.
/// </param>
/// <param name="Subject">The data or the member concerned.</param>
/// <param name="Detail">What happens to the subject, and where.</param>
/// <param name="Related">The other access, and the accesses inside callees.</param>
public sealed record Finding(
    Rule Rule, SyntaxNode Site, string Subject, string Detail, IReadOnlyList<Location> Related);
