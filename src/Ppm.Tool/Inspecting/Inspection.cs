namespace Ppm.Tool.Inspecting;

// What `ppm inspect` shows. These names are those of its JSON, which scripts rely on.
internal sealed record Inspection(
    int Format,
    FileState State,
    DateTimeOffset? SnapshotTakenAt,
    Space Space,
    RunInfo? Run,
    ResultInfo[] Results,
    ArrayInfo[] Arrays);

internal enum FileState
{
    InUse,
    Closed,

    /// <summary>Its last writer was killed.</summary>
    NotClosed,

    /// <summary>The system has restarted, and what is shown is the snapshot.</summary>
    Snapshot,
}

/// <summary>Sizes in bytes. The last four are null if a running job changes the heap too fast to read it.</summary>
internal sealed record Space(
    long File, long Capacity, long Snapshot, long? Arrays, long? Run, long? Catalog, long? Free);

internal sealed record RunInfo(string Call, string Method, string? Name, RunStatus State, ProcessorInfo[] Processors);

internal enum RunStatus
{
    Running,

    /// <summary>Killed, cancelled or suspended. The same call resumes it.</summary>
    Unfinished,

    /// <summary>Its result waits for a caller.</summary>
    Finished,
}

/// <summary>
/// A processor. Its stack is innermost first, empty if it is idle, and null if it changes too fast to read.
/// </summary>
internal sealed record ProcessorInfo(int Index, Liveness State, Frame[]? Stack, bool IsStackTruncated);

internal enum Liveness
{
    Live,
    Dead,

    /// <summary>Its machine has let go of it, on cancellation or an exception.</summary>
    Stopped,
}

internal sealed record Frame(string Method, string File, long Line);

internal sealed record ResultInfo(string Name, string Call, string Type);

internal sealed record ArrayInfo(string Name, string Type, long Length, long Bytes, bool IsFilled);
