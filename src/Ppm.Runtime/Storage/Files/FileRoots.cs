using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>What a file keeps in the spare roots of its memory.</summary>
internal static class FileRoots
{
    /// <summary>The catalog's table of buckets.</summary>
    public const long Buckets = Roots.Spare;

    /// <summary>A block that is being linked or unlinked, so that a crash in between does not leak it.</summary>
    public const long Staged = Roots.Spare + 8;

    /// <summary>At least the number of named arrays that are not whole.</summary>
    public const long Unready = Roots.Spare + 16;

    /// <summary>The number of results that were ever remembered.</summary>
    public const long Results = Roots.Spare + 24;

    /// <summary>The <see cref="RunDescription"/>, valid while there is a run.</summary>
    public const long Run = Roots.Spare + 32;

    /// <summary>1 once a caller has been given the run's result.</summary>
    public const long IsDelivered = Roots.Spare + 40;

    /// <summary>The link that keeps the staged block if it leads there.</summary>
    public const long StagedLink = Roots.Spare + 48;

    /// <summary>The block of an array that the run was given while it was being filled, if any.</summary>
    public const long RunFills = Roots.Spare + 56;
}
