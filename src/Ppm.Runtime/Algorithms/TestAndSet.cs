using System.Numerics;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>
    /// Claims a cell that holds zero, and returns whether the cell now holds <paramref name="id"/>. Of all who race for
    /// a cell exactly one wins, whatever the faults.
    /// </summary>
    /// <param name="cell">Zero while it is unclaimed. Nobody may reset it while a claim can be under way.</param>
    /// <param name="id">Not zero, and different for each claimant.</param>
    [Persistent]
    public static bool TestAndSet<T>(PCell<T> cell, T id)
        where T : unmanaged, IBinaryInteger<T>
    {
        if (T.IsZero(id))
        {
            throw new ArgumentOutOfRangeException(nameof(id), "Zero marks an unclaimed cell. Count ids from 1.");
        }

        // A fault would lose the result of a CAS, but the cell itself remembers who won.
        cell.Cam(T.Zero, id);
        Capsule.Commit();
        return cell.ReadRacy() == id;
    }
}
