using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

/// <summary>A try block that holds a boundary, with either its catch clauses or its finally block.</summary>
internal sealed record TryRegion(Label Handler, IReadOnlyList<CatchClause> Catches, FinallyBlock? Finally);

/// <summary>A finally block as a subroutine: each way in notes where to go on, and with which exception.</summary>
/// <param name="Start">Its first instruction.</param>
/// <param name="Exit">Holds an index into <see cref="Exits"/>.</param>
/// <param name="Pending">Holds the exception on its way through, or null.</param>
internal sealed record FinallyBlock(Label Start, Variable Exit, Variable Pending)
{
    public List<Label> Exits { get; } = [];

    public int IndexOf(Label target)
    {
        if (!Exits.Contains(target))
        {
            Exits.Add(target);
        }

        return Exits.IndexOf(target);
    }
}
