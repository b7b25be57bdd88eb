namespace Ppm.Capsules;

/// <summary>The instruction of a capsule. The numbers are stored in files and must not change.</summary>
internal enum Step
{
    /// <summary>Looks for work. It has no closure, so a zeroed processor is idle.</summary>
    Steal = 0,

    /// <summary>User code, at a closure.</summary>
    Run = 1,

    /// <summary>User code, at a closure whose callee threw.</summary>
    Catch = 2,

    // At the closure that goes on after a join.
    Fork = 3,
    Push = 4,
    LeftDone = 5,
    RightDone = 6,
    OfferLeft = 7,
    Start = 8,
    Launch = 9,
    Resume = 10,
    Withdraw = 11,

    // At arguments in a processor's record, which outlive the join.
    Grab = 12,
    ArriveLeft = 13,
    ArriveRight = 14,
    Joined = 15,

    // At a stack.
    Settle = 16,
    Search = 17,
    Unwind = 18,
    Park = 19,
    Suspend = 20,

    /// <summary>The root's continuation, at the run's result.</summary>
    Finish = 21,

    /// <summary>The thread has ended. It has no closure.</summary>
    Done = 22,
}
