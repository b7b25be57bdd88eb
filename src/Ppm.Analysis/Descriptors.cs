using Microsoft.CodeAnalysis;

namespace Ppm.Analysis;

/// <summary>The one factory of diagnostic descriptors, so that every rule has the same category and a page.</summary>
public static class Descriptors
{
    public static DiagnosticDescriptor Create(string id, string title, string message, DiagnosticSeverity severity) =>
        new(id, title, message, "Ppm", severity, isEnabledByDefault: true, helpLinkUri: $"docs/{id}.md");
}
