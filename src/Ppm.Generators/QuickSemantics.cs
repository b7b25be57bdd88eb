using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace Ppm.Generators;

/// <summary>A semantic model that skips nullable analysis, which rewriting does not need.</summary>
internal static class QuickSemantics
{
    public static SemanticModel Of(Compilation compilation, SyntaxTree file)
    {
        try
        {
            return WithoutNullability(compilation, file);
        }
        catch (Exception exception) when (exception is MissingMethodException or TypeLoadException)
        {
            // The option is experimental, so a later compiler may lack it.
            return compilation.GetSemanticModel(file);
        }
    }

#pragma warning disable RSEXPERIMENTAL001
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SemanticModel WithoutNullability(Compilation compilation, SyntaxTree file) =>
        compilation.GetSemanticModel(file, SemanticModelOptions.DisableNullableAnalysis);
#pragma warning restore RSEXPERIMENTAL001
}
