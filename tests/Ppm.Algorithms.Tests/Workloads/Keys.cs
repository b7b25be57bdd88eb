namespace Ppm.Tests;

/// <summary>The shapes of input that sorts are known to find hard.</summary>
public enum KeyPattern
{
    Random,
    Sorted,
    Reversed,
    AllEqual,
    FewDistinct,
    OneHeavyKey,
    Sawtooth,
    Extremes,
    EveryMagnitude,
}

internal static class Keys
{
    public static long[] Make(KeyPattern pattern, int length, Random random) =>
    [
        .. Enumerable.Range(0, length).Select(i => pattern switch
        {
            KeyPattern.Random => random.NextInt64(long.MinValue, long.MaxValue),
            KeyPattern.Sorted => i,
            KeyPattern.Reversed => (length - i) / 2,
            KeyPattern.AllEqual => 7,
            KeyPattern.FewDistinct => random.Next(-2, 3),
            KeyPattern.OneHeavyKey => random.Next(10) == 0 ? random.Next() : 1 << 30,
            KeyPattern.Sawtooth => i % 37,
            KeyPattern.Extremes => unchecked(long.MaxValue + random.Next(-2, 3)),
            _ => random.NextInt64(long.MinValue, long.MaxValue) >> random.Next(64),
        }),
    ];
}
