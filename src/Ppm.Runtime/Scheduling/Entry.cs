namespace Ppm.Scheduling;

internal enum EntryState
{
    Empty,

    /// <summary>The thread that the deque's owner is running.</summary>
    Local,

    /// <summary>A right branch that nobody has started.</summary>
    Job,

    /// <summary>Stolen or adopted.</summary>
    Taken,
}

/// <summary>
/// A deque slot's word: a tag of 52 bits that every change raises, the thief of a taken entry, a state.
/// </summary>
internal readonly record struct Entry(long Word)
{
    private const int TagShift = 12;

    public EntryState State => (EntryState)(Word & 3);

    public int Thief => (int)(Word >> 2) & 1023;

    public long Tag => Word >>> TagShift;

    /// <summary>The entry that follows this one in its slot.</summary>
    public Entry Then(EntryState state, int thief = 0) =>
        new((Word & (-1L << TagShift)) + (1L << TagShift) + ((long)thief << 2) + (long)state);

    /// <summary>Whether this is <paramref name="earlier"/>, taken by anyone with no other change between.</summary>
    public bool IsTakenFrom(Entry earlier) => State == EntryState.Taken && Tag == earlier.Tag + 1;

    public override string ToString() => $"<{Tag}, {State}>";
}
