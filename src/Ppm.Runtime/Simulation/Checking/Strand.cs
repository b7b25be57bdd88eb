namespace Ppm.Simulation;

/// <summary>
/// The racy stores that a thread has seen, itself or through others. What the storing thread had completed by then is
/// ordered before what the seeing one does next, though no join says so. A program with no racy access has no strands.
/// </summary>
internal sealed class Strand
{
    private readonly LogicalThread? storer;
    private readonly Strand? first;
    private readonly Strand? second;

    // Of the latest store in it.
    private readonly long time;
    private object? lastSearch;

    private Strand(LogicalThread? storer, long time, Strand? first, Strand? second) =>
        (this.storer, this.time, this.first, this.second) = (storer, time, first, second);

    public static Strand OfStore(LogicalThread storer, long time) => new(storer, time, storer.Strand, null);

    public static Strand? Union(Strand? one, Strand? other) =>
        other is null || other == one || other == one?.second ? one
        : one is null ? other
        : new(null, Math.Max(one.time, other.time), one, other);

    /// <summary>Whether a store in this strand follows what a thread had done by a time.</summary>
    public bool Follows(LogicalThread thread, long since)
    {
        if (time < since)
        {
            return false;
        }

        var pending = new Stack<Strand?>([this]);
        while (pending.TryPop(out var strand))
        {
            if (strand is null || strand.time < since || strand.lastSearch == pending)
            {
                continue;
            }

            if (strand.storer?.IsParallelTo(thread) == false)
            {
                return true;
            }

            strand.lastSearch = pending;
            pending.Push(strand.first);
            pending.Push(strand.second);
        }

        return false;
    }
}
