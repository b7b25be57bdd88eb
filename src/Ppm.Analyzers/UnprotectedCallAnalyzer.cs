using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis;

namespace Ppm.Analyzers;

/// <summary>
/// A boundary protects only in persistent code. Ordinary code that wants the plain method says RunPlain.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnprotectedCallAnalyzer : DiagnosticAnalyzer
{
    private static readonly DiagnosticDescriptor Descriptor = Descriptors.Create(
        "PPM007",
        "Ordinary code calls a persistent method or a boundary",
        "'{0}' is called from ordinary code, where it runs as plain C# and saves nothing for a restart. {1}.",
        DiagnosticSeverity.Warning);

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [Descriptor];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(Analyze, OperationKind.Invocation, OperationKind.MethodReference);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        var call = context.Operation;
        var target = (call as IInvocationOperation)?.TargetMethod ?? ((IMethodReferenceOperation)call).Method;
        var kind = Boundaries.KindOf(target);

        // Inside a marked method, the generator says where a boundary cannot stand.
        if (kind == BoundaryKind.None
            || (context.ContainingSymbol is IMethodSymbol caller
                && (Boundaries.IsPersistent(caller) || Boundaries.IsCommit(caller)))
            || Boundaries.IsPpmType(context.ContainingSymbol.ContainingType, "Fork")
            || RunsPlain(call))
        {
            return;
        }

        string name = target.Name;
        string remedy = kind == BoundaryKind.PersistentCall
            ? $"Use machine.Run({name}Call(...)), mark the caller [Persistent], or call it inside machine.RunPlain"
            : "Mark the caller [Persistent], or call it inside machine.RunPlain";
        context.ReportDiagnostic(
            Diagnostic.Create(Descriptor, call.Syntax.GetLocation(), $"{target.ContainingType.Name}.{name}", remedy));
    }

    /// <summary>
    /// Whether it lies in an argument of RunPlain, or in a local function or variable used only there.
    /// </summary>
    private static bool RunsPlain(IOperation call)
    {
        var ancestors = Ancestors(call).ToList();
        return IsInRunPlain(call) || ancestors.Exists(holder => NameOf(holder) is { } code
            && ancestors[^1].Descendants().Where(use => Uses(use, code) && !Ancestors(use).Contains(holder)).ToList()
                is { Count: > 0 } uses
            && uses.TrueForAll(use => IsGivenToRunPlain(use) || IsInRunPlain(use)));
    }

    private static ISymbol? NameOf(IOperation holder) => holder switch
    {
        ILocalFunctionOperation function => function.Symbol,
        IDelegateCreationOperation { Parent.Parent: IVariableDeclaratorOperation variable } => variable.Symbol,
        _ => null,
    };

    private static bool IsInRunPlain(IOperation operation) =>
        Ancestors(operation).OfType<IDelegateCreationOperation>().Any(IsGivenToRunPlain);

    private static bool IsGivenToRunPlain(IOperation value) =>
        value.Parent is IArgumentOperation { Parent: IInvocationOperation { TargetMethod: { Name: "RunPlain" } run } }
        && Boundaries.IsPpmType(run.ContainingType, "Machine");

    private static bool Uses(
        IOperation operation, ISymbol code) => SymbolEqualityComparer.Default.Equals(code, operation switch
        {
            IInvocationOperation call => call.TargetMethod.OriginalDefinition,
            IMethodReferenceOperation reference => reference.Method.OriginalDefinition,
            _ => (operation as ILocalReferenceOperation)?.Local,
        });

    private static IEnumerable<IOperation> Ancestors(IOperation operation)
    {
        for (var ancestor = operation.Parent; ancestor is not null; ancestor = ancestor.Parent)
        {
            yield return ancestor;
        }
    }
}
