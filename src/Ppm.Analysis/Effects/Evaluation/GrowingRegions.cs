namespace Ppm.Analysis.Effects;

/// <summary>Shows by induction that all below a cursor is written, as with a filter's output or a stack.</summary>
internal sealed class GrowingRegions
{
    private const int MaxGuesses = 4;
    private readonly Loop loop;
    private readonly List<Region> written;
    private readonly List<(Region Now, Poly NextWidth)> guesses;

    /// <param name="written">What an iteration certainly writes.</param>
    /// <param name="irregular">Those of them that do not move by one step in each iteration.</param>
    public GrowingRegions(Loop loop, Step entry, List<Region> written, List<Region> irregular)
    {
        (this.loop, this.written) = (loop, written);
        var all =
            from region in irregular
            where region.Width.Is(1) && region.Rows.Is(1) && region.Field.Length == 0 && !region.Memory.VariesIn(loop)
            let sources = Atom.Closure([region.Start])
            let fixedPart = region.Start.Substitute(atom => atom.VariesIn(loop) ? 0 : (Poly?)null)
            from cursor in loop.Transition
            where sources.Contains(cursor.Current)
            let first = loop.OnEntry(cursor.Current)
            from origin in new[] { fixedPart - fixedPart.Constant, fixedPart }
            select (region.Memory, Start: origin + first, Width: cursor.Current - first, Next: cursor.Next - first);
        guesses = [.. all.Distinct().Take(MaxGuesses).Select(guess =>
            (new Region(guess.Memory, guess.Start, guess.Width, 1, 0) { Origins = [entry] }, guess.Next))];
    }

    public List<Region> Proved { get; } = [];

    /// <summary>Gives those that what is now known of the loop shows for the first time.</summary>
    public List<Region> Prove()
    {
        var shown = guesses.FindAll(guess => IsInductive(guess.Now, guess.NextWidth)).ConvertAll(guess => guess.Now);
        guesses.RemoveAll(guess => shown.Contains(guess.Now));
        Proved.AddRange(shown);
        return shown;
    }

    private bool IsInductive(Region now, Poly nextWidth)
    {
        Poly index = new Atom(AtomKind.Unknown, loop);
        var covers = written.Where(region => region.Memory.Equals(now.Memory) && region.Field.Length == 0).Append(now);
        return Prover.Refutes(
            Fact.All([Fact.InRange(index - now.Start, 0, nextWidth), .. covers.Select(
                region => region.Contains(index).Not())]),
            PathCondition.Facts(loop.EndPath));
    }
}
