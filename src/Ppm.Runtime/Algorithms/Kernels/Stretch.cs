namespace Ppm.Kernels;

/// <summary>The indices from <paramref name="Start"/> up to, and without, <paramref name="End"/>.</summary>
internal readonly record struct Stretch(long Start, long End)
{
    /// <summary>Adjoins no stretch, not even itself.</summary>
    public static Stretch Broken => new(-1, -2);

    public long Length => End - Start;

    public Stretch FirstHalf => new(Start, Start + Length / 2);

    public Stretch SecondHalf => new(Start + Length / 2, End);
}
