using Microsoft.CodeAnalysis;

namespace Ppm.Analysis;

/// <summary>The one factory of diagnostic descriptors, so that every rule has the same category and a page.</summary>
public static class Descriptors
{
    public static DiagnosticDescriptor Create(
        string id, string title, string message, DiagnosticSeverity severity, params string[] tags) =>
        new(id, title, message, "Ppm", severity, isEnabledByDefault: true, description: null, $"docs/{id}.md", tags);
}
