using Ppm.Analyzers.Tests.Support;
using Xunit.Abstractions;
using Start = System.Action<Ppm.Machine, Ppm.PArray<int>, Ppm.PArray<int>, long, long>;

namespace Ppm.Analyzers.Tests;

/// <summary>Ties the analyzers' verdicts to what the run-time checkers and the explorer see.</summary>
public class RandomProgramTests(ITestOutputHelper output)
{
    private const int BatchSize = 100;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task What_the_analyzers_pass_shows_no_fault_and_most_of_what_they_report_does(bool autoCommit)
    {
        int passed = 0, confirmed = 0, unconfirmed = 0;
        foreach (int[] seeds in Enumerable.Range(0, Scenarios.IsDeep ? 2000 : BatchSize).Chunk(BatchSize))
        {
            var sources = seeds.ToDictionary(seed => $"P{seed}", seed => new ProgramWriter(seed).Members(autoCommit));
            var (built, diagnostics) = await Compiler.BuildAsync(
                Compiler.Parse(sources.Select(source => (source.Key, Compiler.InClass(source.Key, source.Value)))));
            Assert.DoesNotContain(diagnostics, diagnostic => diagnostic.Id is not ("PPM001" or "PPM003"));
            var assembly = Compiler.Load(built);
            foreach (var (name, source) in sources)
            {
                var start = assembly.GetType(name)!.GetMethod("Start")!.CreateDelegate<Start>();
                var reported = diagnostics.Where(each => each.Location.GetMappedLineSpan().Path == name).ToList();
                string? fault = FirstFault(start);
                if (reported.Count == 0)
                {
                    var explored = Scenarios.Explore(machine => Run(start, machine, n: 2, k: 1, data: 0), steps: 5000);
                    Assert.True(
                        fault is null && explored.Passed,
                        $"{name} passes, but:\n{fault ?? explored.ToString()}\n{source}");
                    passed++;
                }
                else if (fault is not null)
                {
                    confirmed++;
                }
                else
                {
                    unconfirmed++;
                    output.WriteLine($"{name}: {reported[^1]}\n{source}");
                }
            }
        }

        output.WriteLine($"{passed} passed; of those reported, {confirmed} showed a fault and {unconfirmed} none.");
        Assert.True(passed >= 20 && confirmed >= 20, "The programs are too one-sided to test anything.");
        Assert.InRange(unconfirmed / (double)(confirmed + unconfirmed), 0, 0.15);
    }

    /// <summary>What the checkers say of the first input on which they find something.</summary>
    private static string? FirstFault(Start start)
    {
        for (int input = 0; input < 4 * 4 * 3; input++)
        {
            using var machine = Machine.Simulate(new SimulationOptions { Processors = 1 });
            try
            {
                Run(start, machine, n: 4 - (input % 4), k: input / 4 % 4, data: input / 16);
            }
            catch (PpmException fault)
            {
                return fault.Message;
            }
        }

        return null;
    }

    /// <summary>The data fail every test of the programs, pass every one, or are mixed.</summary>
    private static (int[], int[]) Run(Start start, Machine machine, long n, long k, int data)
    {
        int[] values = [.. Enumerable.Range(0, ProgramWriter.Length)
            .Select(i => data switch { 0 => i * 5 % 8, 1 => i % 3, _ => 5 + i })];
        var (a, b) = (machine.CreateArray<int>(values), machine.CreateArray<int>(values));
        start(machine, a, b, n, k);
        return (a.ToArray(), b.ToArray());
    }
}
