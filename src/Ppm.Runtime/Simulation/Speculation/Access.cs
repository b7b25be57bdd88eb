namespace Ppm.Simulation;

/// <summary>What one step of an attempt does.</summary>
internal enum Op : byte
{
    // The runtime's own.
    Read,
    Write,
    Cam,

    /// <summary>Asks whether the processor whose index is the address is dead.</summary>
    Oracle,

    /// <summary>Waits for the heap's lock, whose holder is the address. It ends its trace.</summary>
    Await,

    /// <summary>Transfers that have no effect of their own.</summary>
    Pay,

    // The user's, each on an array of the trace.
    ElementRead,

    /// <summary>
    /// Of an element inside a write span, which the capsule may have overwritten with the same value.
    /// </summary>
    CoveredRead,
    RacyRead,

    /// <summary>Takes a span for reading. What is read through it cannot be seen.</summary>
    ReadSpan,

    /// <summary>Takes a span for writing. What is written through it follows as <see cref="SpanWrite"/>.</summary>
    WriteSpan,
    ElementWrite,

    /// <summary>Elements within one block that were changed through a span.</summary>
    SpanWrite,
    RacyWrite,
    UserCam,
    UserCas,

    /// <summary>Announces a new array, which is zeroed or, if it is scratch, filled with garbage.</summary>
    Allocate,
}

/// <summary>One step of an attempt. Its values lie in the data of its <see cref="Trace"/>.</summary>
internal struct Access
{
    public const int NoData = -1;

    public long Address;
    public int Bytes;

    /// <summary>The offset of what the memory held: the answer of a read, and the undoing of a write.</summary>
    public int Old;

    /// <summary>The offset of what is written. For a CAM, the expected value follows 8 bytes later.</summary>
    public int New;

    /// <summary>The index of a user's array in the trace.</summary>
    public int Array;

    public int Transfers;
    public Op Op;

    /// <summary>Whether speculation has changed the memory, which must then be undone.</summary>
    public bool NeedsUndoing;

    /// <summary>Whether the capsule has seen the old value, so that another one makes it run differently.</summary>
    public bool IsAnswered;

    public readonly long End => Address + Bytes;

    public readonly bool IsUsers => Op >= Op.ElementRead;

    public readonly bool IsCam => Op is Op.Cam or Op.UserCam or Op.UserCas;

    public readonly bool IsRacy => Op is Op.RacyRead or Op.RacyWrite or Op.UserCam or Op.UserCas;

    public readonly bool IsPlainWrite => Op is Op.ElementWrite or Op.SpanWrite;

    public readonly bool MayWrite => Op is Op.Write or Op.Cam or >= Op.ElementWrite;
}
