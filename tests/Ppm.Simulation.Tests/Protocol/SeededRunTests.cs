using Xunit.Abstractions;

namespace Ppm.Simulation.Tests;

public class SeededRunTests(ITestOutputHelper output)
{
    private static readonly Func<Machine, object>[] Programs =
    [
        machine => machine.Run(Ordinary.FibCall(6)),
        machine => machine.Run(Ordinary.CombCall(6)),
        machine => machine.Run(Ordinary.ScratchTreeCall(1, 1100)),
        machine => machine.Run(Ordinary.ConcatenatedCall(0, 3)),
        machine => machine.Run(Ordinary.BracketsCall(2)),
        machine => machine.Run(Ordinary.CatchingCall(4, 0b1010, machine.CreateCell(0))),
        machine => machine.Run(Ordinary.ElectCall(machine.CreateCell(0), machine.CreateArray<int>(4))),
        machine => machine.Run(Ordinary.VisitEachCall(machine.CreateArray<long>(8))),
        machine => machine.Run(Shapes.InARowCall(4)),
    ];

    // A lost thread ends the run with an error. A capsule that is completed twice shows in their number.
    [Fact]
    public void No_thread_is_lost_and_no_capsule_is_completed_twice()
    {
        var expected = Array.ConvertAll(Programs, program => Run(program, new() { Processors = 1 }));
        int runs = Tier.IsDeep ? 200_000 : 10_000;
        long softFaults = 0, hardFaults = 0, steals = 0, adoptions = 0, loneSurvivors = 0;
        for (int seed = 0; seed < runs; seed++)
        {
            var dice = new Dice((ulong)seed);
            int program = seed % Programs.Length;
            var options = ProtocolAudit.Options(dequeSlots: 2 << dice.Below(3)) with
            {
                Seed = seed,
                Processors = 2 + dice.Below(7),
                SoftFaultRate = 0.01 * dice.Below(6),
                HardFaultRate = 0.05 / (1 << dice.Below(6)),
            };
            var (result, report) = Run(Programs[program], options);
            if ((result, report.Capsules, report.Work)
                != (expected[program].Result, expected[program].Report.Capsules, expected[program].Report.Work))
            {
                Assert.Fail($"{options} gives {result} and {report}, not {expected[program]}");
            }

            (softFaults, hardFaults) = (softFaults + report.SoftFaults, hardFaults + report.HardFaults);
            (steals, adoptions) = (steals + report.Steals, adoptions + report.Adoptions);
            loneSurvivors += report.HardFaults == options.Processors - 1 ? 1 : 0;
        }

        output.WriteLine(
            $"{runs:N0} runs: {softFaults:N0} soft faults, {hardFaults:N0} hard faults, {steals:N0} steals, "
            + $"{adoptions:N0} adoptions; in {loneSurvivors:N0} runs all but one processor died");
        Assert.True(Math.Min(softFaults, Math.Min(steals, adoptions)) > runs && loneSurvivors > runs / 4);
    }

    private static (ulong Result, RunReport Report) Run(Func<Machine, object> program, SimulationOptions options)
    {
        using var machine = Machine.Simulate(options);
        try
        {
            return (new ResultText(program(machine)).Hash, machine.LastRun);
        }
        catch (PpmException exception)
        {
            throw new InvalidOperationException($"{options}", exception);
        }
    }
}
