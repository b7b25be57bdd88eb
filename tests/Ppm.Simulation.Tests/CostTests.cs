using Xunit.Abstractions;

namespace Ppm.Simulation.Tests;

/// <summary>The paper's costs and its two bounds. The output holds the tables of docs/simulator.md.</summary>
public class CostTests(ITestOutputHelper output)
{
    private const int Seeds = 5;

    [Fact]
    public void Total_work_stays_within_its_bound()
    {
        output.WriteLine("| Program | W | C | f | W_f / W | 1 / (1 - Cf) |");
        foreach (var (name, program) in (ReadOnlySpan<(string, Action<Machine>)>)[("Fib(14)", Fib), ("Fill", Fill)])
        {
            var plain = Reports(program, new(), seeds: 1)[0];
            foreach (double risk in (double[])[0.02, 0.1, 0.25, 0.5])
            {
                double rate = risk / plain.MaxCapsuleWork;
                var reports = Reports(program, new() { SoftFaultRate = rate }, Seeds);
                double ratio = reports.Average(report => (double)report.TotalWork / plain.Work);
                output.WriteLine(
                    $"| {name} | {plain.Work:N0} | {plain.MaxCapsuleWork} | {rate:F4} | {ratio:F3} | {1 / (1 - risk):F3} |");
                Assert.All(reports, report => Assert.Equal((plain.Work, plain.Depth), (report.Work, report.Depth)));
                Assert.InRange(ratio, 1 + (risk / 8), 1 / (1 - risk));
            }
        }
    }

    [Fact]
    public void Total_time_follows_its_bound()
    {
        (double Soft, double Hard)[] rates = [(0, 0), (0.001, 0), (0.01, 0), (0.025, 0), (0.01, 0.0001)];
        output.WriteLine($"{Reports(Fill, new(), seeds: 1)[0]}");
        output.WriteLine($"| P | {string.Join(" | ", rates)} |");
        foreach (int processors in (int[])[1, 2, 4, 16, 64])
        {
            var cells = rates.Select(rate =>
            {
                var reports = Reports(
                    Fill,
                    new() { Processors = processors, SoftFaultRate = rate.Soft, HardFaultRate = rate.Hard },
                    Seeds);
                double ratio = reports.Average(
                    report => report.TotalTime / BoundOf(report, processors, rate.Soft + rate.Hard));
                Assert.InRange(ratio, 0.3, 5);
                return $"{reports.Average(report => report.TotalTime):N0} ({ratio:F2})";
            });
            output.WriteLine($"| {processors} | {string.Join(" | ", cells)} |");
        }
    }

    [Fact]
    public void A_capsule_pays_for_each_block_once()
    {
        var (few, many) = (Copying(elements: 80, new()), Copying(elements: 160, new()));
        Assert.Equal((10, 10, 20), (many.Reads - few.Reads, many.Writes - few.Writes, many.Work - few.Work));
        Assert.Equal(
            (many.Work, many.Work, many.Work, 1), (many.Depth, many.MaxCapsuleWork, many.TotalWork, many.Capsules));
        Assert.Matches(@"^Ordinary\.cs:\d+ \(.*Ordinary\.Copy\)$", many.CostliestCapsule);
        Assert.Equal(many.Reads + (7 * many.Writes), Copying(elements: 160, new() { WriteCost = 7 }).Work);
    }

    [Fact]
    public void A_block_that_does_not_fit_in_ephemeral_memory_is_paid_for_again() => Assert.Equal(
        2 * (160 - 20),
        Copying(160, new() { EphemeralBytes = 64 }).Work - Copying(160, new() { EphemeralBytes = 128 }).Work);

    [Fact]
    public void One_processor_takes_the_time_of_all_the_work()
    {
        var report = Reports(Fib, new() { Processors = 1, SoftFaultRate = 0.02 }, seeds: 1)[0];
        Assert.Equal(report.TotalWork + report.SchedulerWork, report.TotalTime);
        Assert.Equal(1, report.AverageActiveProcessors);
        Assert.True(
            report.Time < report.TotalTime && report.Depth < report.TotalDepth && report.TotalDepth < report.Work / 20);
    }

    [Fact]
    public void Deaths_lower_the_average_number_of_processors()
    {
        var report = Reports(Fill, new() { Processors = 8, HardFaultRate = 0.0005 }, seeds: 1)[0];
        Assert.Equal(7, report.HardFaults);
        Assert.InRange(report.AverageActiveProcessors, 1.01, 4);
    }

    private static double BoundOf(RunReport report, int processors, double rate)
    {
        double attempts = rate == 0 ? 1 : Math.Ceiling(Math.Log(report.Work, 1 / (report.MaxCapsuleWork * rate)));
        return (report.Work + (report.Depth * processors * attempts)) / report.AverageActiveProcessors;
    }

    private static void Fib(Machine machine) => machine.Run(Ordinary.FibCall(14));

    private static void Fill(Machine machine) =>
        machine.Run(Ordinary.FillCall(machine.CreateArray<long>(1 << 16), 128));

    private static RunReport Copying(int elements, SimulationOptions options) => Reports(
        machine =>
            machine.Run(Ordinary.CopyCall(machine.CreateArray<long>(elements), machine.CreateArray<long>(elements))),
        options,
        1)[0];

    private static RunReport[] Reports(Action<Machine> program, SimulationOptions options, int seeds) =>
    [
        .. Enumerable.Range(0, seeds).Select(seed =>
        {
            using var machine = Machine.Simulate(options with { Seed = seed, Checks = CheckLevel.None });
            program(machine);
            return machine.LastRun;
        }),
    ];
}
