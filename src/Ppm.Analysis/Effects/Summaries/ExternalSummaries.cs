using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>
/// The summaries of other assemblies' methods: from their metadata or, in an editor, from their projects.
/// </summary>
internal sealed class ExternalSummaries(Compilation compilation)
{
    private readonly Dictionary<IAssemblySymbol, Dictionary<string, string>> tables = new(
        SymbolEqualityComparer.Default);
    private readonly Dictionary<IMethodSymbol, Summary?> summaries = new(SymbolEqualityComparer.Default);

    public Summary? Of(IMethodSymbol method, CancellationToken cancel)
    {
        if (!summaries.TryGetValue(method, out var summary))
        {
            summaries[method] = summary = TextOf(method, cancel) is { } text ? SummaryReader.Read(text) : null;
        }

        return summary;
    }

    private string? TextOf(IMethodSymbol method, CancellationToken cancel)
    {
        if (method.ContainingAssembly is not { } assembly || method.GetDocumentationCommentId() is not { } id)
        {
            return null;
        }

        if (compilation.GetMetadataReference(assembly)
            is CompilationReference { Compilation: { Language: LanguageNames.CSharp } project })
        {
            return DocumentationCommentId.GetFirstSymbolForDeclarationId(id, project) is IMethodSymbol declared
                ? EffectsModel.Of(project).Export(declared, cancel)?.Value
                : null;
        }

        if (!tables.TryGetValue(assembly, out var table))
        {
            tables[assembly] = table = [];
            foreach (var attribute in assembly.GetAttributes()
                .Where(attribute => attribute.AttributeClass?.Name == "AssemblyMetadataAttribute"))
            {
                if (attribute.ConstructorArguments
                    is [{ Kind: TypedConstantKind.Primitive, Value: string key }, { Kind: TypedConstantKind.Primitive, Value: string value }])
                {
                    table[key] = value;
                }
            }
        }

        return table.TryGetValue(SummaryWriter.KeyPrefix + id, out string? text) ? text : null;
    }
}
