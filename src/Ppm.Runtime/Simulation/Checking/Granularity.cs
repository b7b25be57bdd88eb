namespace Ppm.Simulation;

/// <summary>What counts as one location: an element or a block. Each array numbers its own from 0.</summary>
/// <param name="BlockBytes">The size of a block, or 0 to judge by element.</param>
internal readonly record struct Granularity(int BlockBytes)
{
    public bool AreBlocks => BlockBytes != 0;

    /// <summary>Whether an access is to all of its range. By element, taking a span is no access yet.</summary>
    public bool Covers(in Access access) =>
        access.IsUsers && access.Bytes > 0 && (AreBlocks || access.Op is not (Op.ReadSpan or Op.WriteSpan));

    public (long First, long End) Of(Allocation array, long start, long end)
    {
        int bytes = BytesIn(array);
        long first = (start - array.Address) / bytes;
        return (first, end <= AddressOf(array, first + 1) ? first + 1 : (end - array.Address + bytes - 1) / bytes);
    }

    public long AddressOf(Allocation array, long unit) => array.Address + (unit * BytesIn(array));

    public string Name(Allocation array, long unit) =>
        (AreBlocks ? "the block that starts at " : "") + array.ElementAt(AddressOf(array, unit));

    private int BytesIn(Allocation array) => AreBlocks ? BlockBytes : array.Element.Bytes;
}
