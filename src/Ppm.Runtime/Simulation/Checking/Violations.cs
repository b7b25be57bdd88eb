namespace Ppm.Simulation;

/// <summary>An access as an error tells of it, such as "read at Program.cs:12".</summary>
internal readonly record struct Use(Op Op, SourceLine Line)
{
    public override string ToString() => Op switch
    {
        Op.ElementRead or Op.CoveredRead => $"read at {Line}",
        Op.RacyRead => $"read by ReadRacy at {Line}",
        Op.ReadSpan => $"read through the span from {Line}",
        Op.WriteSpan or Op.SpanWrite => $"written through the span from {Line}",
        Op.RacyWrite => $"written by WriteRacy at {Line}",
        Op.UserCam or Op.UserCas => $"written by a CAM at {Line}",
        Op.Pay => $"freed at {Line}",
        _ => $"written at {Line}",
    };
}

/// <summary>The checkers' errors.</summary>
internal static class Violations
{
    public static PpmException Conflict(string place, Use read, Use write, CapsuleSite site) => new(
        $"Write-after-read conflict: {place} is {read} and then {write}, both in the capsule that starts at {site}. "
        + "A restart would read the new value. Put a Capsule.Commit() between them, or write to another array.");

    public static PpmException Race(string place, Use one, Use other) => new(
        $"Race: {place} is {one}, and {other} in a parallel branch. Give each branch its own elements, or join the "
        + "branches between the two. If the race is intended, use ReadRacy, WriteRacy or Cam for both, and commit "
        + "other data before the racy write that announces it.");

    public static PpmException CasResult(string place, SourceLine line, CapsuleSite site) => new(
        $"The result of a CAS is read: the capsule that starts at {site} acts on whether the Cas of {place} at {line} "
        + "succeeded. A fault would lose that. Use Cam, then Capsule.Commit(), and read the cell to see who won.");

    public static PpmException TwoRacyAccesses(string place, Use one, string otherPlace, Use other) => new(
        $"Racy capsule of no safe shape: {place} is {one}, and {otherPlace} is {other} in the same capsule. "
        + "A capsule may hold racy reads, or one racy write, or one CAM. Put a Capsule.Commit() between them.");

    public static PpmException RacyReadDecides(string place, Use read, Use write) => new(
        $"A racy read decides what is written where: {place} is {read}, and {write} in a parallel branch. With "
        + "the other value the reading capsule writes other locations, so a restart could leave both sets written. "
        + "Put a Capsule.Commit() after the read.");

    public static PpmException RacyWriteMeetsBoth(string place, Use write, Use rival, Use read) => new(
        $"A racy write races with both a read and a write: {place} is {write}, {rival} and {read} in parallel "
        + "branches. An update can be lost, and a restart can bring back a value that was replaced. Use Cam for "
        + "each write, or read the cell only after the join.");

    public static PpmException RacyWriteMeetsCam(string place, Use write, Use cam) => new(
        $"A racy write races with a CAM: {place} is {write}, and then {cam} in a parallel branch. A restart of the "
        + "first would undo the second. Use Cam for both.");

    public static PpmException RevertedCam(string place, Use cam, Use reverter) => new(
        $"Reverting CAM: {place} is {cam}, and a parallel branch restores the value that it expected: it is "
        + $"{reverter}. A restarted CAM would succeed twice. Never reuse a value; put a version number in it.");
}
