using System.Text;

namespace Ppm.Generators.Tests.Harness;

/// <summary>The plain method is the specification.</summary>
internal static class Differential
{
    /// <summary>Compares the outcome and the trace on a file, and the outcome under faults.</summary>
    /// <returns>The outcome.</returns>
    public static string Compare(Type type, string name, Machine file, IEnumerable<int> seeds, string context = "")
    {
        var program = new Case(type, name);
        var trace = (StringBuilder)type.Assembly.GetType("Support")!.GetField("Trace")!.GetValue(null)!;
        trace.Clear();
        string expected = program.RunPlain(file), expectedTrace = trace.ToString();
        trace.Clear();
        Same(expected, program.Run(file), "the outcome");
        Same(expectedTrace, trace.ToString(), "the trace");
        foreach (int seed in seeds)
        {
            using var machine = Case.Faulty(seed);
            Same(expected, program.Run(machine), $"the outcome under the faults of seed {seed}");
        }

        return expected;

        void Same(string plain, string capsules, string what) => Assert.True(
            plain == capsules,
            $"{type.Name}.{name}: {what} differs.\nplain:    {plain}\ncapsules: {capsules}\n{context}");
    }
}
