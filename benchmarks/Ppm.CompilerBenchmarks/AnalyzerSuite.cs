using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Analyzers;
using Ppm.Generators.Summaries;

namespace Ppm.CompilerBenchmarks;

/// <summary>What the analyzers, and the summaries that a library carries for them, add to a build.</summary>
internal sealed class AnalyzerSuite : ISuite
{
    // Ten times the work, and half as much again for the collector and the caches.
    private const double Linear = 15;

    private static readonly ImmutableArray<DiagnosticAnalyzer> Analyzers =
    [
        .. typeof(RaceAnalyzer).Assembly.GetTypes()
            .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(DiagnosticAnalyzer)))
            .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type)!),
    ];

    public IEnumerable<Comparison> Comparisons() =>
    [
        new("Analysing 3,000 methods", Analyze(Files(1000, Marked)), "300", Analyze(Files(100, Marked)), Linear),
        new("Analysing a chain of 5,000 helpers", Analyze([Chain(5000)]), "500", Analyze([Chain(500)]), Linear),
        new("Analysing 3,000 unmarked methods", Analyze(Files(1000, Unmarked)), "one idle analyzer", Idle(
            Files(1000, Unmarked)), 1.2),
    ];

    private static Action Analyze(string[] files) => () =>
    {
        CSharpGeneratorDriver.Create(new SummaryGenerator())
            .RunGeneratorsAndUpdateCompilation(Compiler.Parse(files), out var library, out _);
        Check(library, Analyzers);
    };

    private static Action Idle(string[] files) => () => Check(Compiler.Parse(files), [new IdleAnalyzer()]);

    private static void Check(Compilation compilation, ImmutableArray<DiagnosticAnalyzer> analyzers)
    {
        var diagnostics = compilation.WithAnalyzers(analyzers).GetAllDiagnosticsAsync().GetAwaiter().GetResult();
        if (diagnostics.FirstOrDefault(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning) is { } finding)
        {
            throw new InvalidOperationException($"The benchmark's program is not clean: {finding}");
        }
    }

    private static string[] Files(int groups, Func<int, string> group) =>
    [
        .. Enumerable.Range(0, groups).Chunk(10)
            .Select(file => $"public static partial class Type{file[0]}\n{{\n{string.Concat(file.Select(group))}}}\n"),
    ];

    // A helper, a recursion by halves, and rounds that swap two buffers.
    private static string Marked(int index) => $$"""
        static long Mean{{index}}(PArray<long> a, long i) => (a[i - 1] + a[i + 1]) / 2;

        [Persistent]
        static void Sweep{{index}}(PArray<long> from, PArray<long> to, long lo, long hi)
        {
            if (hi - lo <= 64)
            {
                for (long i = lo; i < hi; i++) to[i] = Mean{{index}}(from, i);
                return;
            }

            long mid = lo + (hi - lo) / 2;
            Fork.Join(() => Sweep{{index}}(from, to, lo, mid), () => Sweep{{index}}(from, to, mid, hi));
        }

        [Persistent]
        static void Smooth{{index}}(PArray<long> a, PArray<long> b, int rounds)
        {
            for (int round = 0; round < rounds; round++)
            {
                Sweep{{index}}(a, b, 1, a.Length - 1);
                (a, b) = (b, a);
            }
        }

        """;

    private static string Unmarked(int index) => Marked(index)
        .Replace("[Persistent]", "public", StringComparison.Ordinal)
        .Replace("PArray<long>", "long[]", StringComparison.Ordinal)
        .Replace("Fork.Join", "Array.ForEach<Action>([", StringComparison.Ordinal)
        .Replace("[(() =>", "[() =>", StringComparison.Ordinal)
        .Replace("mid, hi));", "mid, hi)], half => half());", StringComparison.Ordinal);

    private static string Chain(int depth) =>
        "public static partial class Chain\n{\n[Persistent] static void Run(PArray<long> a) => Step0(a, 0);\n"
        + string.Concat(Enumerable.Range(0, depth).Select(i =>
            $"static void Step{i}(PArray<long> a, long i) => Step{i + 1}(a, i + 1);\n"))
        + $"static void Step{depth}(PArray<long> a, long i) => a[i] = a[i + 1];\n}}\n";

    /// <summary>
    /// Looks at each call and does nothing, which is the least that the SDK's own analyzers cost a build.
    /// </summary>
#pragma warning disable RS1001, RS1025, RS1026 // It is handed to the compiler here, and never shipped.
    private sealed class IdleAnalyzer : DiagnosticAnalyzer
    {
        public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Analyzers[0].SupportedDiagnostics;

        public override void Initialize(AnalysisContext context) =>
            context.RegisterOperationAction(_ => { }, OperationKind.Invocation);
    }
#pragma warning restore RS1001, RS1025, RS1026
}
