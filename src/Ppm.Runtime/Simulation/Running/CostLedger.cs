namespace Ppm.Simulation;

/// <summary>Adds up the paper's costs for one call of <c>Machine.Run</c>.</summary>
internal sealed class CostLedger(SimulationOptions options)
{
    // A processor's clock counts its transfers, and jumps ahead while it waits for a thread.
    private readonly Cost[] clocks = new Cost[options.Processors];
    private Cost work, depth;
    private long reads, writes, schedulerWork, capsules, softFaults, hardFaults, steals, adoptions, maxCapsuleWork;
    private CapsuleSite? costliest;

    public void Complete(SimulatedProcessor processor)
    {
        long cost = CostOf(processor);
        Charge(processor, new(cost, cost));
        if (processor.Site is { } site)
        {
            (reads, writes, capsules) = (reads + processor.Reads, writes + processor.Writes, capsules + 1);
            (maxCapsuleWork, costliest) = cost > maxCapsuleWork ? (cost, site) : (maxCapsuleWork, costliest);
        }
    }

    public void Waste(SimulatedProcessor processor) => Charge(processor, new(0, CostOf(processor)));

    public void CountFault(bool isHard) => _ = isHard ? hardFaults++ : softFaults++;

    /// <summary>Brings a processor's clock up to the thread that it holds after a capsule.</summary>
    public void Hand(SimulatedProcessor processor, Handover? handover)
    {
        ref var clock = ref clocks[processor.Index];
        clock = Cost.Max(clock, processor.Thread?.ReadyAt ?? default);
        (steals, adoptions) = handover switch
        {
            { IsAdoption: true } => (steals, adoptions + 1),
            not null => (steals + 1, adoptions),
            null => (steals, adoptions),
        };
    }

    public RunReport Report(bool[] dead)
    {
        var time = clocks.Aggregate(Cost.Max);
        double lifetimes = clocks.Select((clock, index) => (double)(dead[index] ? clock : time).Total).Sum();
        return new()
        {
            Work = work.Faultless,
            TotalWork = work.Total,
            Depth = depth.Faultless,
            TotalDepth = depth.Total,
            Time = time.Faultless,
            TotalTime = time.Total,
            MaxCapsuleWork = maxCapsuleWork,
            CostliestCapsule = costliest?.ToString(),
            AverageActiveProcessors = time.Total == 0 ? dead.Count(isDead => !isDead) : lifetimes / time.Total,
            Reads = reads,
            Writes = writes,
            SchedulerWork = schedulerWork,
            Capsules = capsules,
            SoftFaults = softFaults,
            HardFaults = hardFaults,
            Steals = steals,
            Adoptions = adoptions,
        };
    }

    private long CostOf(SimulatedProcessor processor) => processor.Reads + (processor.Writes * options.WriteCost);

    private void Charge(SimulatedProcessor processor, Cost cost)
    {
        clocks[processor.Index] += cost;
        (work, schedulerWork) = processor.Site is null
            ? (work, schedulerWork + cost.Total)
            : (work + cost, schedulerWork);
        if (processor.Thread is { } thread)
        {
            thread.ReadyAt = clocks[processor.Index];
            thread.Depth += processor.Site is null ? default : cost;
            depth = Cost.Max(depth, thread.Depth);
        }
    }
}
