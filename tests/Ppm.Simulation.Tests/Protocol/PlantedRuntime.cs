using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using System.Text.RegularExpressions;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Ppm.Simulation.Tests;

/// <summary>
/// A second copy of the runtime, compiled from its sources with every <see cref="PlantedFault"/> behind a switch, and a
/// second copy of these tests that is bound to it.
/// </summary>
internal sealed class PlantedRuntime : AssemblyLoadContext
{
    private static readonly Lazy<PlantedRuntime> Shared = new(() => new());

    private readonly Assembly runtime;
    private readonly Assembly tests;

    private PlantedRuntime()
    {
        runtime = LoadFromStream(Compile());
        tests = LoadFromAssemblyPath(typeof(PlantedRuntime).Assembly.Location);
    }

    public static PlantedRuntime Instance => Shared.Value;

    /// <summary>In the second copy: hears of this thread's stores and CAMs in a direct window, by pointer.</summary>
    public static void WatchStores(Action<long, long>? storing) =>
        typeof(Machine).Assembly.GetType("Planted")!.GetField("Storing")!.SetValue(null, storing);

    /// <summary>Calls a static method of the second copy, on this thread, with one fault or none switched on.</summary>
    public TResult Call<TResult>(string? fault, Func<string, TResult> method, string argument)
    {
        runtime.GetType("Planted")!.GetField("Fault")!.SetValue(null, fault);
        var copy = tests.ManifestModule.ResolveMethod(method.Method.MetadataToken)!;
        return (TResult)copy.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [argument], null)!;
    }

    protected override Assembly? Load(AssemblyName name) => name.Name == runtime.GetName().Name ? runtime : null;

    private static MemoryStream Compile()
    {
        var name = typeof(Machine).Assembly.GetName();
        string preamble = $$"""
            global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;
            global using System.Threading; global using System.Threading.Tasks;
            [assembly: System.Reflection.AssemblyVersion("{{name.Version}}")]
            [assembly: System.Runtime.CompilerServices.InternalsVisibleTo("{{typeof(PlantedRuntime).Assembly.GetName().Name}}")]
            static class Planted
            {
                [ThreadStatic] public static string Fault;
                [ThreadStatic] public static Action<long, long> Storing;
                public static unsafe long Store(ref long word, long value)
                {
                    Storing?.Invoke((long)System.Runtime.CompilerServices.Unsafe.AsPointer(ref word), value);
                    return value;
                }
            }
            """;
        var trees = Directory
            .GetFiles(Path.Combine(AppContext.BaseDirectory, "RuntimeSources"), "*.cs", SearchOption.AllDirectories)
            .Select(path => CSharpSyntaxTree.ParseText(Patch(path), path: path, encoding: Encoding.UTF8))
            .Append(CSharpSyntaxTree.ParseText(preamble));
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, allowUnsafe: true);
        var image = new MemoryStream();
        var result = CSharpCompilation.Create(name.Name, trees, Net100.References.All, options).Emit(image);
        Assert.True(
            result.Success,
            string.Join('\n', result.Diagnostics.Where(each => each.Severity == DiagnosticSeverity.Error)));
        image.Position = 0;
        return image;
    }

    private static string Patch(string path)
    {
        // The generator of these methods is not at hand, and nothing here calls them.
        string source = Regex.Replace(File.ReadAllText(path), @"(\[LibraryImport[^\]]*\][^(]*?) partial", "$1 extern");
        if (Path.GetFileName(path) is "DirectWords.cs" or "PersistentMemory.cs")
        {
            var store = new Regex(
                @"(Volatile\.Write|Interlocked\.CompareExchange)\(\s*ref (At|DirectWord)\(address\),\s*(\w+)");
            Assert.Equal(2, store.Count(source));
            source = store.Replace(source, "$1(ref $2(address), Planted.Store(ref $2(address), $3)");
        }

        foreach (var fault in PlantedFault.All.Where(fault => fault.File == Path.GetFileName(path)))
        {
            var right = new Regex(string.Join(
                @"\s*", fault.Right.Where(letter => letter != ' ').Select(letter => Regex.Escape($"{letter}"))));
            Assert.True(right.Count(source) == 1, $"{fault.File} must hold this once: {fault.Right}");
            string isOn = $"Planted.Fault == \"{fault.Name}\"";
            source = right.Replace(source, _ => fault.Wrong.EndsWith(';')
                ? $"if ({isOn}) {{ {fault.Wrong} }} else {{ {fault.Right} }}"
                : $"({isOn} ? {fault.Wrong} : {fault.Right})");
        }

        return source;
    }
}
