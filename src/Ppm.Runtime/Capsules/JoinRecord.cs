namespace Ppm.Capsules;

/// <summary>The fields of a fork, as offsets into the closure that goes on after its join.</summary>
internal static class JoinRecord
{
    /// <summary>The branches' closures.</summary>
    public const int Right = ClosureHeader.Bytes;
    public const int Left = Right + 8;

    /// <summary>The deque slot that offers the right branch to thieves; 0 if none does.</summary>
    public const int Slot = Right + 16;

    /// <summary>What that slot held before the push.</summary>
    public const int Entry = Right + 24;

    /// <summary>The join cell that the branches have agreed on, or <see cref="LeftHasJoined"/>.</summary>
    public const int Cell = Right + 32;

    /// <summary>The stack of the right branch, if it was stolen.</summary>
    public const int RightStack = Right + 40;

    /// <summary>The texts of the exceptions that ended the branches.</summary>
    public const int LeftError = Right + 48;
    public const int RightError = Right + 56;

    /// <summary>The stack whose uncaught exception waits for the left branch.</summary>
    public const int Parked = Right + 64;

    public const int Bytes = 72;

    /// <summary>The results follow the fields.</summary>
    public const int Results = Right + Bytes;

    public const long LeftHasJoined = -1;
}
