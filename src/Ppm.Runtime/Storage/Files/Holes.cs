namespace Ppm.Storage;

/// <summary>
/// One pass over ranges of a file that nobody is writing. The kernel may take as long to answer as the hole is, so each
/// hole is asked for once.
/// </summary>
internal sealed class Holes(Disk disk)
{
    private long start;
    private long end;

    /// <summary>Whether a range is known to be zero without reading it.</summary>
    public bool Cover(long offset, long bytes)
    {
        if (offset < start || offset >= end)
        {
            (start, end) = (offset, disk.NextData(offset));
        }

        return offset + bytes <= end;
    }
}
