namespace Ppm.Benchmarks;

internal static class Sorting
{
    /// <summary>Whether the target ascends and has the source's keys, by a hash that ignores their order.</summary>
    public static bool IsSortOf(ReadOnlySpan<long> source, ReadOnlySpan<long> target)
    {
        long difference = 0;
        for (int i = 0; i < source.Length; i++)
        {
            difference += Hash(source[i]) - Hash(target[i]);
            if (i > 0 && target[i] < target[i - 1])
            {
                return false;
            }
        }

        return difference == 0;
    }

    private static long Hash(long key) => Math.BigMul(key, 0x1E3779B97F4A7C15, out long low) ^ low;
}
