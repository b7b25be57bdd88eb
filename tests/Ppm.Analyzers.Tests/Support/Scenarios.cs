using System.Reflection;

namespace Ppm.Analyzers.Tests.Support;

/// <summary>Runs compiled test programs under the explorer.</summary>
internal static class Scenarios
{
    public static bool IsDeep { get; } = Environment.GetEnvironmentVariable("PPM_DEEP") == "1";

    public static ExplorationResult Explore(
        Func<Machine, object> scenario, long steps = 60_000) => FaultExplorer.Explore(
        scenario,
        new ExploreOptions
        {
            MaxSteps = IsDeep
            ? 4 * steps
            : steps,
            RandomRuns = 20,
            TimeLimit = TimeSpan.FromMinutes(5)
        });

    /// <summary>The method <c>static object Scenario(Machine)</c> of a class.</summary>
    public static Func<Machine, object> Of(Assembly assembly, string type) =>
        assembly.GetType(type)!.GetMethod("Scenario")!.CreateDelegate<Func<Machine, object>>();

    public static Func<Machine, object> Compile(string source, string type = "Test") =>
        Of(Compiler.Load(Compiler.Generate(Compiler.Parse(source)).Output), type);

    public static void AssertPasses(ExplorationResult result) => Assert.True(result.Passed, result.ToString());
}
