namespace Ppm.Simulation;

/// <summary>Seeded randomness (SplitMix64) that no version of .NET can change, and its mixer as a hash.</summary>
internal sealed class Dice(ulong seed)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private ulong state = Mix(seed);

    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    public static ulong Mix(ulong hash, long value) => Mix(((hash + 1) * Golden) + (ulong)value);

    public static ulong Mix(ulong hash, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            hash = Mix(hash, BitConverter.ToInt64(bytes));
        }

        foreach (byte value in bytes)
        {
            hash = Mix(hash, value);
        }

        return hash;
    }

    /// <summary>A number from 0 to below the limit.</summary>
    public int Below(int limit) => (int)(((Next() >> 32) * (ulong)limit) >> 32);

    /// <summary>A number above 0, and at most 1.</summary>
    public double Fraction() => ((Next() >> 11) + 1) / (double)(1L << 53);

    /// <summary>The number of trials up to and including the first that has this chance to succeed.</summary>
    public long TrialsUntil(double chance) => chance switch
    {
        >= 1 => 1,
        < 1e-15 => long.MaxValue,
        _ => 1 + (long)(Math.Log(Fraction()) / Math.Log(1 - chance)),
    };

    private ulong Next() => Mix(state += Golden);
}
