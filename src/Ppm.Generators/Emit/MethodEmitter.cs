using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Generators.Emit;

/// <summary>
/// Writes the members that stand beside a persistent method: its Call method, the class through which the runtime
/// and other methods reach it, and one method for each body. The bodies are in the user's own type, where the user's
/// names mean what they did.
/// </summary>
internal sealed class MethodEmitter
{
    private const string Next = Names.Runtime + "Next";
    private const string Context = Names.Runtime + "CapsuleContext";
    private const string Base = Names.Runtime + "PersistentMethod";

    private readonly IMethodSymbol method;
    private readonly MethodDeclarationSyntax syntax;
    private readonly Compilation compilation;
    private readonly Enclosure enclosure;
    private readonly SourceWriter writer;
    private readonly string className;
    private readonly string typeParameters;
    private readonly string constraints;
    private readonly string overriding;

    public MethodEmitter(
        IMethodSymbol method, MethodDeclarationSyntax syntax, SemanticModel semantics, IAssemblySymbol runtime)
    {
        (this.method, this.syntax, compilation) = (method, syntax, semantics.Compilation);
        enclosure = Enclosure.Of(method, syntax, semantics);
        writer = new(enclosure.Depth);
        className = MethodIdentity.ClassName(method);
        typeParameters = MethodIdentity.TypeList(method.TypeParameters.Select(Names.Of));
        constraints = string.Concat(syntax.ConstraintClauses.Select(clause => " " + SourceWriter.TextOf(clause)));

        // Where the runtime's internals are visible, C# wants its 'protected internal' repeated.
        overriding = runtime.GivesAccessTo(compilation.Assembly) ? "protected internal override" : "protected override";
    }

    private string Access => SyntaxFacts.GetText(method.DeclaredAccessibility);

    private string Modifiers =>
        (method.IsStatic ? "static " : method is { IsReadOnly: true, ContainingType.IsReadOnly: false } ? "readonly "
            : "")
        + (syntax.Modifiers.Any(SyntaxKind.UnsafeKeyword) ? "unsafe " : "");

    /// <param name="model">Null if the method is refused. It gets stubs, so that its callers have no errors.</param>
    /// <param name="problems">Why it is refused.</param>
    public GeneratedMembers Emit(CapsuleModel? model, Problems problems)
    {
        if (!DeclarationCheck.IsCallNameTaken(method)
            && (model is not null || (!problems.HasSignatureErrors && HasSoundSignature())))
        {
            EmitCallMethod(isStub: model is null);
        }

        if (model is null)
        {
            OpenClass("", ["0 refused"], "[], []");
            writer.Line($"{overriding} {Next} Run({Context} __c) => {Refusal()};");
            if (problems.HasCompilerErrors)
            {
                writer.Line($"private const bool {UnseenCodeAnalyzer.Marker} = true;");
            }

            writer.Close();
        }
        else
        {
            EmitClass(model);
            foreach (var body in model.Bodies)
            {
                writer.Line("");
                EmitAttributes();
                writer.Open($"private {Modifiers}{Next} {NameOf(body)}({Context} {model.Prefix}c){constraints}");
                new BodyEmitter(model, body, writer).Emit();
                writer.Close();
            }
        }

        return new(enclosure, className, writer.ToString());
    }

    // These let the user's text do what it otherwise could not, in ways that no pragma covers.
    private void EmitAttributes()
    {
        foreach (var attribute in method.GetAttributes())
        {
            if (attribute.AttributeClass?.Name == "ObsoleteAttribute")
            {
                writer.Line("[global::System.Obsolete]");
            }
            else if (attribute.AttributeClass is { Name: "UnconditionalSuppressMessageAttribute" } type
                && attribute.ConstructorArguments is [{ Value: string category }, { Value: string rule }])
            {
                writer.Line($"[{Names.Of(type)}({Names.Quote(category)}, {Names.Quote(rule)})]");
            }
        }
    }

    // It starts with the user's name, for stack traces.
    private string NameOf(Body body) =>
        $"{method.Name}__{(body.EntryState == 0 ? "Run" : $"Branch{body.EntryState}")}_{MethodIdentity.HashOf(method)}{typeParameters}";

    // Reached only if the build has run no analyzers, and so has missed PPM118.
    private string Refusal() => "throw new global::Ppm.PpmException(" + Names.Quote(
        $"{method.Name} was not rewritten, as it uses a name that a generator adds. Use that name in an ordinary method.")
        + ")";

    private bool HasSoundSignature() =>
        !syntax.ParameterList.ContainsDiagnostics
        && !syntax.ConstraintClauses.Any(clause => clause.ContainsDiagnostics)
        && syntax.TypeParameterList is not { ContainsDiagnostics: true }
        && !method.IsOverride
        && method.Parameters.Select(parameter => parameter.Type)
            .Concat(method.TypeParameters.SelectMany(parameter => parameter.ConstraintTypes))
            .Append(method.ReturnType)
            .All(type => type.SpecialType == SpecialType.System_Void || Names.CanSpell(type));

    private void EmitCallMethod(bool isStub)
    {
        bool hasResult = !method.ReturnsVoid
            && method.ReturnType
                is { IsRefLikeType: false, TypeKind: not (TypeKind.Pointer or TypeKind.FunctionPointer) };
        string result = hasResult ? $"<{Names.WithNullability(method.ReturnType)}>" : "";
        var arguments = method.Parameters.Select(parameter => Names.Identifier(parameter.Name));
        string with = string.Concat(
            (method.IsStatic ? arguments : arguments.Prepend("this")).Select(name => $".With({name})"));
        string value = isStub
            ? Refusal()
            : $"new {Names.Runtime}CallBuilder({className}{typeParameters}.Instance){with}.Returning{(hasResult ? result : "Void")}()";

        writer.Line($"/// <summary>A call of <c>{method.Name}</c>, for <c>Machine.Run</c>.</summary>");
        if (method.Parameters.Any(Persistence.IsCopiedOut))
        {
            const string Reason =
                "A run cannot hand back a ref or out argument. Run a persistent method that calls this one.";
            writer.Line($"[global::System.Obsolete(\"{Reason}\", error: true)]");
            value = "throw new global::System.NotSupportedException()";
        }

        // Only the declaring part of a partial method has the default values.
        var declaration =
            method.PartialDefinitionPart?.DeclaringSyntaxReferences[0].GetSyntax() as MethodDeclarationSyntax;
        var parameters = (declaration?.SyntaxTree == syntax.SyntaxTree ? declaration : syntax).ParameterList;
        writer.Line(
            $"{Access} {Modifiers}global::Ppm.PersistentCall{result} {method.Name}Call{typeParameters}"
            + $"{SourceWriter.TextOf(parameters)}{constraints} =>");
        writer.Line($"    {value};");
        writer.Line("");
    }

    private void EmitClass(CapsuleModel model)
    {
        var typeArguments = DeclarationCheck.Containers(method).Reverse()
            .SelectMany(type => type.TypeParameters)
            .Concat(method.TypeParameters);
        string types = $"{Types(typeArguments.Select(Names.Of))}, {Types(CapsuleDescription.SavedTypes(model))}";
        OpenClass(constraints, CapsuleDescription.Of(model), types);
        string type = Names.Of(method.ContainingType);
        if (method.DeclaredAccessibility == Accessibility.Private)
        {
            // The capsules never call the method, so an editor would offer to remove it as unused.
            writer.Line($"private const string {model.Prefix}source = nameof({type}.{Names.Identifier(method.Name)});");
        }

        string Run(Body body) => $"{(method.IsStatic ? type : $"default({type})")}.{NameOf(body)}(__c)";
        writer.Line($"{overriding} {Next} Run({Context} __c) =>");
        foreach (var branch in model.Bodies.Skip(1).Reverse())
        {
            writer.Line($"    __c.State >= {branch.EntryState} ? {Run(branch)} :");
        }

        writer.Line($"    {Run(model.Bodies[0])};");
        var callees = model.Bodies
            .SelectMany(body => body.Boundaries)
            .SelectMany(boundary => boundary.Branches.Select(branch => branch.Callee).Append(boundary.Callee))
            .OfType<IMethodSymbol>()
            .Where(callee => !SymbolEqualityComparer.Default.Equals(callee, method))
            .Select(ClosureEmitter.InstanceOf)
            .Distinct()
            .ToList();
        if (callees.Count > 0)
        {
            writer.Line($"{overriding} {Base}[] Callees() => [{string.Join(", ", callees)}];");
        }

        writer.Close();
    }

    // Through the path map, as for CallerFilePath, so that a build need not depend on where the project lies.
    private string FileName()
    {
        string path = syntax.SyntaxTree.GetMappedLineSpan(syntax.Identifier.Span).Path;
        return compilation.Options.SourceReferenceResolver?.NormalizePath(path, baseFilePath: null) ?? path;
    }

    private static string Types(IEnumerable<string> types) =>
        $"[{string.Join(", ", types.Select(type => $"typeof({type})"))}]";

    private void OpenClass(string constraintClauses, IEnumerable<string> capsules, string types)
    {
        if (method.DeclaredAccessibility != Accessibility.Private)
        {
            writer.Line(
                "[global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]");
        }

        writer.Line($"{Access} sealed class {className}{typeParameters}() : {Base}(");
        writer.Line($"    {Names.Quote(MethodIdentity.Signature(method))}, {Names.Quote(FileName())}, \"\"\"");
        foreach (string capsule in capsules)
        {
            writer.Line($"    {capsule}");
        }

        writer.Open($"    \"\"\", {types}){constraintClauses}");
        writer.Line($"public static readonly {Base} Instance = new {className}{typeParameters}();");
    }
}
