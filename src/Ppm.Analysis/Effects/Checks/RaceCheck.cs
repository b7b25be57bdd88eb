namespace Ppm.Analysis.Effects;

/// <summary>Finds the accesses of parallel branches that get in each other's way.</summary>
internal static class RaceCheck
{
    /// <summary>The clashes of the right branch with the left.</summary>
    public static IEnumerable<Clash> Of(ForkSite fork, Interest wants)
    {
        if (!fork.Left.Concat(fork.Right).Any(step => step.Access!.Writes))
        {
            return [];
        }

        var left = fork.Left.ConvertAll(step => (
            Step: step, Access: fork.Iterations is null ? step.Access! : Overlap.InOtherIteration(step.Access!, fork)));

        // The iterations of a loop are alike, so each pair is tried in one order.
        return fork.Right.SelectMany((step, index) =>
            from other in fork.Iterations is null ? left : left.Take(index + 1)
            let kind = KindOf(other.Access, step.Access!)
            where kind is not null
            from roots in Overlap.Cases(other.Access, step.Access!)
            where wants(step, kind.Value, roots.First, roots.Second)
            where !Overlap.IsCertain(roots.First, roots.Second)
                || Overlap.CanMeet(other.Access, step.Access!, roots.First, roots.Second)
            select new Clash(
                new Hazard(kind.Value, other.Access, step.Access!), roots.First, roots.Second, step, other.Step));
    }

    private static HazardKind? KindOf(Access first, Access second) =>
        !first.Writes && !second.Writes ? null
        : !IsMeantToRace(first) || !IsMeantToRace(second) ? HazardKind.Race
        : Reverts(first, second) || Reverts(second, first) ? HazardKind.Reversion
        : null;

    private static bool IsMeantToRace(Access access) => access.IsRacy || access.IsAtomic;

    private static bool Reverts(Access write, Access cam) =>
        cam is { Kind: AccessKind.Cam, Expected: { } expected } && expected.Equals(write.Stored)
            && !expected.Equals(cam.Stored);
}
