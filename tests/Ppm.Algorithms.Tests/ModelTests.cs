namespace Ppm.Tests;

public class ModelTests
{
    public static TheoryData<string> Names => ["Ram", "ExternalMemory", "IdealCache"];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_in_place_heapsort_survives_faults(string model) => Trial.Repeat(20, trial =>
    {
        long[] keys = trial.Keys(trial.Length(200));
        var memory = trial.Store(keys);

        trial.Machine.Run(Call(model, new Heapsort(keys.Length), memory));

        Assert.Equal(keys.Order(), memory.ToArray());
    });

    [Theory]
    [MemberData(nameof(Names))]
    public void Words_and_blocks_read_back_what_was_written(string model) => Trial.Repeat(20, trial =>
    {
        long[] words = trial.Keys(Scrambler.MostWords + trial.Length(500));
        var memory = trial.Store(words);
        var program = new Scrambler(StepsLeft: trial.Length(200) + 1, Hash: (ulong)trial.Random.Next());

        Assert.Equal(new SourceMachine(words).Run(program), trial.Machine.Run(Call(model, program, memory)));
        Assert.Equal(words, memory.ToArray());
    });

    [Theory]
    [MemberData(nameof(Names))]
    public void An_access_out_of_bounds_throws_and_touches_nothing_outside(string model)
    {
        using var machine = Machine.Simulate();
        var whole = machine.CreateArray<long>([5, 4, 3, 2, 1]);

        Assert.Throws<ArgumentOutOfRangeException>(() => machine.Run(Call(model, new Heapsort(5), whole.Slice(0, 3))));
        Assert.Equal([2, 1], whole.Slice(3, 2).ToArray());
    }

    [Fact]
    public void A_program_that_never_misses_is_still_saved()
    {
        using var machine = Machine.Simulate();
        var memory = machine.CreateArray<long>(1);
        machine.Run(Models.IdealCacheCall(new Countdown(1), memory));
        long capsulesOfOneRound = machine.LastRun.Capsules;

        machine.Run(Models.IdealCacheCall(new Countdown(5_000_000), memory));

        Assert.True(machine.LastRun.Capsules > capsulesOfOneRound);
    }

    private static PersistentCall<TProgram> Call<TProgram>(string model, TProgram program, PArray<long> memory)
        where TProgram : unmanaged, IProgram<long> => model switch
        {
            "Ram" => Models.RamCall(program, memory),
            "ExternalMemory" => Models.ExternalMemoryCall(program, memory),
            _ => Models.IdealCacheCall(program, memory),
        };

    private record struct Countdown(int StepsLeft) : IProgram<long>
    {
        public bool Step(IMemory<long> memory) => --StepsLeft > 0;
    }

    // Every address depends on all that was read before, so one stale read changes the whole outcome.
    private record struct Scrambler(int StepsLeft, ulong Hash) : IProgram<long>
    {
        public const int MostWords = 20;

        public bool Step(IMemory<long> memory)
        {
            Span<long> block = stackalloc long[(int)Next(MostWords + 1)];
            memory.Read(Next(memory.Length - block.Length + 1), block);
            foreach (ref long word in block)
            {
                Hash += (ulong)word++;
            }

            memory.Write(Next(memory.Length - block.Length + 1), block);
            Hash += (ulong)memory[Next(memory.Length)]++;
            return --StepsLeft > 0;
        }

        private long Next(long limit)
        {
            Hash = Hash * 6364136223846793005 + 1442695040888963407;
            return (long)(Hash >> 33) % limit;
        }
    }
}
