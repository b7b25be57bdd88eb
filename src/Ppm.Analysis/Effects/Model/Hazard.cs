namespace Ppm.Analysis.Effects;

internal enum HazardKind
{
    /// <summary>A read, and then a write in the same capsule.</summary>
    Conflict,

    /// <summary>
    /// A conflict in a capsule that the callee starts, which no earlier write of the caller can excuse.
    /// </summary>
    RemoteConflict,

    /// <summary>Two parallel accesses, of which one writes.</summary>
    Race,

    /// <summary>A CAM, and a parallel write of the value that it expects.</summary>
    Reversion,
}

/// <summary>Two accesses that are wrong if they go to the same element. They share their atoms.</summary>
internal sealed record Hazard(HazardKind Kind, Access First, Access Second);
