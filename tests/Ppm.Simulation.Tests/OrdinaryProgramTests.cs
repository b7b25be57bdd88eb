namespace Ppm.Simulation.Tests;

public class OrdinaryProgramTests
{
    private static readonly Dictionary<string, (Func<Machine, object> Run, Func<Machine, object> Plain)> Programs = new()
    {
        ["forks"] = (m => m.Run(Ordinary.FibCall(9)), _ => 34L),
        ["commits"] = (m => m.Run(Ordinary.CountCall(m.CreateCell(5L), 20)), _ => 25L),
        ["wide spans"] = (m => m.Run(Ordinary.SquaresThroughWideSpansCall(m.CreateArray<long>(50))), _ => 40_425L),
        ["small scratch"] = (m => m.Run(Ordinary.ScratchTreeCall(3, 2)), _ => 448L),
        ["large scratch"] = (m => m.Run(Ordinary.ScratchTreeCall(2, 3000)), _ => 112L),
        ["allocation"] = (m => string.Join(' ', m.Run(Ordinary.ConcatenatedCall(0, 9))), _ => "0 1 2 3 4 5 6 7 8"),
        ["strings"] = (m => m.Run(Ordinary.BracketsCall(3)), _ => "(((x x) (x x)) (x x))"),
        ["caught exception"] = (Catch, _ => ("leaf 2", 1)),
        ["uncaught exception"] = (
            m =>
                Assert.Throws<InvalidOperationException>(() => m.Run(Ordinary.ThrowingCall(0, 8, 0b1010_1000))).Message,
            _ => "leaf 3"),
        ["deep recursion"] = (m => m.Run(Ordinary.DescendCall(300)), _ => 45_150L),
        ["full deque"] = (m => m.Run(Ordinary.CombCall(90)), _ => 120L),
        ["election"] = (m => m.Run(Ordinary.ElectCall(m.CreateCell(0), m.CreateArray<int>(5))), _ => 1),
    };

    public static TheoryData<string> Names => [.. Programs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_correct_program_gives_its_plain_result_under_faults(string name)
    {
        long softFaults = 0, hardFaults = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            using var machine = Machine.Simulate(new()
            {
                Processors = 1 + (seed % 5),
                Seed = seed,
                SoftFaultRate = seed % 4 * 0.015,
                HardFaultRate = seed % 3 * 0.005,
            });
            Assert.Equal(Programs[name].Plain(machine), Programs[name].Run(machine));
            (softFaults, hardFaults) =
                (softFaults + machine.LastRun.SoftFaults, hardFaults + machine.LastRun.HardFaults);
        }

        Assert.True(softFaults > 0 && hardFaults > 0);
    }

    private static object Catch(Machine machine)
    {
        var cleanups = machine.CreateCell(0);
        return (machine.Run(Ordinary.CatchingCall(8, 0b0110_0100, cleanups)), cleanups.Value);
    }
}
