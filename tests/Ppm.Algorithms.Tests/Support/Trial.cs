namespace Ppm.Tests;

/// <summary>
/// One seeded case of a property: a simulated machine of random B, M and P, with soft and hard faults.
/// </summary>
internal sealed class Trial(Machine machine, Random random)
{
    public static bool IsDeep => Environment.GetEnvironmentVariable("PPM_DEEP") == "1";

    public Machine Machine => machine;

    public Random Random => random;

    public static void Repeat(int count, Action<Trial> property)
    {
        long softFaults = 0, hardFaults = 0;
        for (int seed = 1; seed <= (IsDeep ? 10 * count : count); seed++)
        {
            var random = new Random(seed);
            int blockBytes = 8 << random.Next(6), blocks = 2 << random.Next(7);
            var options = new SimulationOptions
            {
                Seed = seed,
                Processors = random.Next(1, 7),
                BlockBytes = blockBytes,
                EphemeralBytes = blockBytes * blocks,
                SoftFaultRate = 0.5 / (blocks + 32 + 512 / blockBytes),
                HardFaultRate = 0.0005,
            };
            using var machine = Machine.Simulate(options);
            try
            {
                property(new Trial(machine, random));
            }
            catch (Exception exception)
            {
                throw new InvalidOperationException($"The property fails with {options}.", exception);
            }

            softFaults += machine.LastRun.SoftFaults;
            hardFaults += machine.LastRun.HardFaults;
        }

        Assert.True(softFaults > 0 && hardFaults > 0, "The trials met no faults.");
    }

    /// <summary>A length from 0 to the limit, uniform in its logarithm.</summary>
    public int Length(int limit) => (int)Math.Pow(limit + 1, random.NextDouble()) - random.Next(2);

    public long[] Keys(int length) =>
        Tests.Keys.Make(random.GetItems(Enum.GetValues<KeyPattern>(), 1)[0], length, random);

    public Item[] Items(int length) => [.. Keys(length).Select((key, i) => new Item(key, i))];

    /// <summary>Stores values off the block boundaries, as a user's slice may be.</summary>
    public PArray<T> Store<T>(T[] values)
        where T : unmanaged
    {
        var array = Blank<T>(values.Length);
        values.CopyTo(array.Write());
        return array;
    }

    public PArray<T> Blank<T>(long length)
        where T : unmanaged
    {
        var whole = machine.CreateArray<T>(length + 3);
        System.Runtime.InteropServices.MemoryMarshal.AsBytes(whole.Write()).Fill(0x5A);
        return whole.Slice(random.Next(4), length);
    }

    /// <summary>A matrix inside a wider one.</summary>
    public PMatrix<T> Matrix<T>(int rows, int columns, Func<T> element)
        where T : unmanaged
    {
        T[] values = [.. Enumerable.Range(0, rows * (columns + 2)).Select(_ => element())];
        return Store(values).AsMatrix(rows, columns + 2).Slice(0, 1, rows, columns);
    }
}
