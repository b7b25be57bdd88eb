namespace Ppm.Simulation;

/// <summary>An array that takes room only for the parts that are used.</summary>
internal sealed class Pages<T>(long length)
{
    public const int PageLength = 256;

    private readonly T[]?[] pages = new T[]?[(length + PageLength - 1) / PageLength];

    public ref T this[long index] =>
        ref (pages[index / PageLength] ??= new T[Math.Min(PageLength, length)])[index % PageLength];

    /// <summary>The used elements from an index to the end of its page, or to an end that comes first.</summary>
    public Span<T> Used(long index, long end) => pages[index / PageLength] is { } page
        ? page.AsSpan((int)(index % PageLength), (int)(Math.Min(end, NextPage(index)) - index))
        : [];

    public long NextPage(long index) => Math.Min(length, (index | (PageLength - 1)) + 1);
}
