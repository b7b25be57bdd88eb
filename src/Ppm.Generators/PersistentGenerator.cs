using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis;
using Ppm.Analysis.Checks;
using Ppm.Generators.Emit;

namespace Ppm.Generators;

/// <summary>
/// Generates the capsules and the Call method of each [Persistent] method, in one file for each type.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class PersistentGenerator : IIncrementalGenerator
{
    /// <summary>The name under which the driver tracks the generated files.</summary>
    public const string FilesStep = "PpmFiles";

    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var methods = context.SyntaxProvider
            .ForAttributeWithMetadataName("Ppm.PersistentAttribute", static (_, _) => true, static (mark, _) => mark)
            .Collect()
            .SelectMany(GenerateAll);

        // Only text goes on from here, so a type whose text is unchanged is not emitted or parsed again.
        var files = methods
            .Select(static (method, _) => method.Members)
            .Collect()
            .SelectMany(static (members, _) => GeneratedFile.Group(members.OfType<GeneratedMembers>()))
            .WithTrackingName(FilesStep);
        context.RegisterSourceOutput(files, static (output, file) => output.AddSource(file.Name, file.Text));

        Report(context, methods.Select(static (method, _) => method.Diagnostics));
        Report(context, context.SyntaxProvider.ForAttributeWithMetadataName(
            "Ppm.CommitAttribute", static (_, _) => true, CheckCommit));
    }

    private static void Report(
        IncrementalGeneratorInitializationContext context,
        IncrementalValuesProvider<ImmutableArray<Diagnostic>> found) =>
        context.RegisterSourceOutput(
            found.SelectMany(static (diagnostics, _) => diagnostics),
            static (output, diagnostic) => output.ReportDiagnostic(diagnostic));

    private static ImmutableArray<Diagnostic> CheckCommit(
        GeneratorAttributeSyntaxContext target, CancellationToken cancel) =>
        target.TargetSymbol is IMethodSymbol method
            ? [.. CommitCheck.Check(method, target.TargetNode, target.SemanticModel, cancel).Diagnostics]
            : [];

    // The driver runs a generator on one thread, while the rest of a build uses every core.
    private static Outcome[] GenerateAll(
        ImmutableArray<GeneratorAttributeSyntaxContext> targets, CancellationToken cancel)
    {
        bool isConcurrent = targets.Length > 1 && targets[0].SemanticModel.Compilation.Options.ConcurrentBuild;
        var outcomes = new Outcome[targets.Length];
        Parallel.For(
            0,
            targets.Length,
            new() { CancellationToken = cancel, MaxDegreeOfParallelism = isConcurrent ? -1 : 1 },
            index => outcomes[index] = Generate(targets[index], cancel));
        return outcomes;
    }

    private static Outcome Generate(GeneratorAttributeSyntaxContext target, CancellationToken cancel)
    {
        if (target.TargetSymbol is not IMethodSymbol marked)
        {
            return new(null, []);
        }

        var problems = new Problems();
        var method = marked.PartialImplementationPart ?? marked;
        if (method.DeclaringSyntaxReferences[0].GetSyntax(cancel) is not MethodDeclarationSyntax syntax)
        {
            DeclarationCheck.Check(method, method.Locations[0], problems);
            return new(null, [.. problems.Diagnostics]);
        }

        var semantics = QuickSemantics.Of(target.SemanticModel.Compilation, syntax.SyntaxTree);
        var model = CapsuleModelBuilder.Build(method, syntax, semantics, problems, cancel);
        var runtime = target.Attributes[0].AttributeClass!.ContainingAssembly;
        var members = DeclarationCheck.CanHostMembers(method)
            ? new MethodEmitter(method, syntax, semantics, runtime).Emit(model, problems)
            : null;
        return new(members, [.. problems.Diagnostics]);
    }

    private sealed record Outcome(GeneratedMembers? Members, ImmutableArray<Diagnostic> Diagnostics);
}
