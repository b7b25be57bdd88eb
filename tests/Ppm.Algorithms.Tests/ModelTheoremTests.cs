using System.Runtime.CompilerServices;

namespace Ppm.Tests;

/// <summary>
/// The bounds of the simulations, from counted transfers. <see cref="ModelTheorem"/> states the constants.
/// </summary>
public class ModelTheoremTests
{
    public static TheoryData<string> Names => [.. ModelTheorem.All.Select(theorem => theorem.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Heapsort_under_faults_costs_a_constant_times_its_cost_in_the_source_model(string name)
    {
        var theorem = ModelTheorem.All.Single(theorem => theorem.Name == name);
        Assert.All(ModelTheorem.Sizes, size => Assert.All(theorem.Lengths, n =>
        {
            RunReport report = theorem.Measure(size, n);

            Assert.NotEqual(0, report.SoftFaults);
            Assert.InRange(report.TotalWork / (double)theorem.SourceCost(size, n), 1, theorem.Constant);
            Assert.InRange(report.MaxCapsuleWork, 1, theorem.CapsuleWork(size));
        }));
    }

    [Theory]
    [InlineData(1 << 8)]
    [InlineData(1 << 14)]
    public void A_program_that_moves_whole_blocks_pays_by_the_block(int blocks)
    {
        using var machine = Machine.Simulate(new MachineSize(Reversal.BlockWords, 1024).Options);
        long[] keys = Keys.Make(KeyPattern.Random, blocks * Reversal.BlockWords, new Random(1));
        var memory = machine.CreateArray<long>(keys);

        machine.Run(Models.ExternalMemoryCall(new Reversal(), memory));

        Assert.Equal(Enumerable.Reverse(keys), memory.ToArray());
        Assert.InRange(machine.LastRun.Work / (2.0 * blocks), 1, 4);
    }

    // Reverses the memory in place, with a read and a write of each block.
    private struct Reversal : IProgram<long>
    {
        public const int BlockWords = 16;

        private Buffer buffer;
        private long front;

        public bool Step(IMemory<long> memory)
        {
            Span<long> words = buffer;
            long back = memory.Length - front - BlockWords;
            memory.Read(front, words[..BlockWords]);
            memory.Read(back, words[BlockWords..]);
            words.Reverse();
            memory.Write(front, words[..BlockWords]);
            memory.Write(back, words[BlockWords..]);
            front += BlockWords;
            return front < back;
        }

        [InlineArray(2 * BlockWords)]
        private struct Buffer
        {
            private long first;
        }
    }
}
