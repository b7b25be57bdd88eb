using Ppm.Capsules;

namespace Ppm.Simulation;

/// <summary>Something that happened on a processor. Time counts the starts of capsules and their accesses.</summary>
internal abstract record Moment(int Processor, long Time);

/// <summary>One attempt at a capsule.</summary>
/// <param name="Processor">Who made it.</param>
/// <param name="Time">When it began.</param>
/// <param name="End">When it ended.</param>
/// <param name="Site">The user's capsule, or null for one of the scheduler's.</param>
/// <param name="Step">The instruction.</param>
/// <param name="Ending">How it ended.</param>
/// <param name="Restarts">How many earlier attempts of this processor at the same capsule were cut short.</param>
/// <param name="Transfers">What it cost.</param>
internal sealed record AttemptMoment(
    int Processor, long Time, long End, CapsuleSite? Site, Step Step, Ending Ending, int Restarts, long Transfers)
    : Moment(Processor, Time)
{
    public string Name => Site?.ToString() ?? $"scheduler: {Step}";

    public string Outcome => Ending switch
    {
        Ending.Completed => "completed",
        Ending.SoftFault => "restart",
        Ending.HardFault => "death",
        _ => "cut off",
    };
}

/// <summary>A steal or an adoption.</summary>
internal sealed record HandoverMoment(int Processor, long Time, Handover Handover) : Moment(Processor, Time)
{
    public string Name => Handover.IsAdoption ? "adoption" : "steal";
}
