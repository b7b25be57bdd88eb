namespace Ppm.Memory;

/// <summary>How user code touches elements.</summary>
internal enum AccessKind
{
    Read,
    Write,
    ReadRacy,
    WriteRacy,

    /// <summary>A span that may be read until the capsule ends.</summary>
    ReadSpan,

    /// <summary>A span that may be read and written until the capsule ends.</summary>
    WriteSpan,
}
