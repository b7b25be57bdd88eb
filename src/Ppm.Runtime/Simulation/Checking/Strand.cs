namespace Ppm.Simulation;

/// <summary>
/// A stretch of a thread between two racy capsules. A branch that reads what another has written by a racy write or a
/// CAM is ordered after that, though no join says so. A computation with no racy access has no strands.
/// </summary>
internal sealed class Strand
{
    private readonly List<Strand> earlier = [];

    /// <summary>The thread whose racy capsule this is, and the number of that capsule among all completed ones.</summary>
    public CapsuleRecord? Capsule { get; set; }

    public static Strand? Join(Strand? parent, Strand? left, Strand? right) =>
        left == parent ? right : right == parent ? left : new Strand().After(left).After(right);

    public Strand After(Strand? other)
    {
        if (other is not null && other != this && (earlier.Count == 0 || earlier[^1] != other))
        {
            earlier.Add(other);
        }

        return this;
    }
}

internal sealed class CapsuleRecord;
