namespace Ppm.Simulation.Tests;

public class MachineTests
{
    [Fact]
    public void One_seed_gives_one_history()
    {
        Assert.Equal(HistoryOf(seed: 1), HistoryOf(seed: 1));
        Assert.NotEqual(HistoryOf(seed: 1), HistoryOf(seed: 2));

        static string HistoryOf(int seed)
        {
            using var machine = Machine.Simulate(
                new() { Seed = seed, SoftFaultRate = 0.03, HardFaultRate = 0.002, RecordTimeline = true });
            machine.Run(Ordinary.CatchingCall(16, 0b1010_0000, machine.CreateCell(0)));
            return machine.LastTimeline!.ToChromeTrace() + machine.LastRun;
        }
    }

    [Fact]
    public void A_handler_never_sees_a_fault_and_without_faults_a_commit_method_runs_once()
    {
        long letters = 0;
        for (int seed = 0; seed < 50; seed++)
        {
            using var faulty = Machine.Simulate(new() { Seed = seed, SoftFaultRate = 0.1, HardFaultRate = 0.02 });
            letters += Effects.CountLetters(faulty);
            Assert.Equal(0, Effects.Handled);
            using var sound = Machine.Simulate(new() { Seed = seed });
            Assert.Equal(1, Effects.CountLetters(sound));
        }

        Assert.True(letters > 50);
    }

    [Fact]
    public void A_fault_tears_a_span_block_by_block()
    {
        HashSet<int> filled = [];
        PArray<long> array = default;
        for (int seed = 0; seed < 100; seed++)
        {
            var watcher = new FaultWatcher(() => filled.Add(array.Count(value => value != 0)));
            using var machine = Machine.Simulate(new() { Seed = seed, SoftFaultRate = 0.1, Observe = _ => watcher });
            machine.Run(Ordinary.FillCall(array = machine.CreateArray<long>(32), 32));
        }

        Assert.Equal([0, 8, 16, 24, 32], filled.Order());
    }

    [Fact]
    public void Scratch_starts_as_garbage_that_the_seed_decides()
    {
        Assert.Equal(Garbage(seed: 1), Garbage(seed: 1));
        Assert.NotEqual(Garbage(seed: 1), Garbage(seed: 2));

        static long Garbage(int seed)
        {
            using var machine = Machine.Simulate(new() { Seed = seed });
            return machine.Run(Effects.ReadFreshScratchCall());
        }
    }

    [Theory]
    [InlineData(100_000, 0.01)]
    [InlineData(2_000, 0.1)]
    [InlineData(100, 0.9)]
    public void A_capsule_that_could_never_finish_is_named(int length, double rate)
    {
        using var machine = Machine.Simulate(new() { SoftFaultRate = rate });
        var call = Ordinary.CopyCall(machine.CreateArray<long>(length), machine.CreateArray<long>(length));
        string message = Assert.Throws<PpmException>(() => machine.Run(call)).Message;
        Assert.Matches(@"^The capsule at Ordinary\.cs:\d+ \(.*Copy\) takes .* Capsule\.Commit\(\)", message);
    }

    [Fact]
    public void A_capsule_that_only_needs_many_attempts_finishes()
    {
        using var machine = Machine.Simulate(new() { SoftFaultRate = 0.05 });
        machine.Run(Ordinary.CopyCall(machine.CreateArray<long>(500), machine.CreateArray<long>(500)));
        Assert.True(machine.LastRun.SoftFaults > 20);
    }

    [Fact]
    public void One_call_resumes_all_branches_that_threw()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            using var machine = Machine.Simulate(new() { Seed = seed, SoftFaultRate = 0.02, HardFaultRate = 0.002 });
            var isReady = machine.CreateCell(false);
            Assert.Throws<InvalidOperationException>(() => machine.Run(Shapes.AllNeedReadyCall(isReady)));
            isReady.Value = true;
            Assert.Equal(((1, (2, 3)), (1, (2, 3))), machine.Run(Shapes.AllNeedReadyCall(isReady)));
        }
    }

    [Fact]
    public void Options_outside_their_range_are_refused_by_name()
    {
        (string Name, SimulationOptions Options)[] invalid =
        [
            ("Processors", new() { Processors = 0 }),
            ("Processors", new() { Processors = 1025 }),
            ("SoftFaultRate", new() { SoftFaultRate = 1 }),
            ("SoftFaultRate", new() { SoftFaultRate = double.NaN }),
            ("HardFaultRate", new() { HardFaultRate = -0.1 }),
            ("BlockBytes", new() { BlockBytes = 48 }),
            ("EphemeralBytes", new() { EphemeralBytes = 63 }),
            ("WriteCost", new() { WriteCost = 0 }),
            ("MaxBytes", new() { MaxBytes = 1000 }),
            ("Checks", new() { Checks = (CheckLevel)9 }),
        ];
        Assert.All(invalid, each =>
            Assert.Throws<ArgumentOutOfRangeException>(each.Name, () => Machine.Simulate(each.Options)));
    }

    private sealed class FaultWatcher(Action faulted) : RunObserver
    {
        public override void Ended(SimulatedProcessor processor, Ending ending)
        {
            if (ending == Ending.SoftFault)
            {
                faulted();
            }
        }
    }
}
