namespace Ppm.Simulation;

/// <summary>
/// The seeded history of <c>Machine.Simulate</c>. Processors run at one speed on average, with stalls of all lengths so
/// that either side can win a race, and each transfer faults independently.
/// </summary>
internal sealed class RandomAdversary(SimulationOptions options) : Adversary
{
    // Turns are counted in ticks. An access that takes no transfer takes one, so that others can come between.
    private const int TicksPerTransfer = 8;
    private const int QuantumScales = 8;
    private const int QuantaPerStall = 24;
    private const int StallScales = 12;
    private const int RacyStallScales = 14;

    // A capsule is hopeless if it needs more attempts than this, and they add up to more steps than this.
    private const int PatientAttempts = 8;
    private const double MaxExpectedAttempts = 100;
    private const double MaxExpectedSteps = 5e7;

    private readonly Dice dice = new((ulong)options.Seed);
    private readonly List<int> victims = [];
    private Lane[] lanes = [];
    private long now;

    public override void Meet(SimulatedRun run)
    {
        (lanes, now) = (new Lane[options.Processors], 0);
        foreach (ref var lane in lanes.AsSpan())
        {
            DrawFault(run, ref lane);
        }
    }

    public override bool Move(SimulatedRun run)
    {
        if (Earliest(run) is not { } processor)
        {
            return false;
        }

        ref var lane = ref lanes[processor.Index];
        long end = now + (1 << dice.Below(QuantumScales));
        do
        {
            if (processor.IsInAttempt)
            {
                Advance(run, processor, ref lane);
            }
            else
            {
                run.Begin(processor, processor.IsIdle ? victims[dice.Below(victims.Count)] : 0);
                lane.FaultAt = int.MaxValue;
                PlanFault(processor, ref lane);
            }
        }
        while (lane.Turn < end && !run.HasStopped && !processor.IsIdle && run.CanStep(processor));

        lane.Turn += dice.Below(QuantaPerStall) == 0 ? 1 << dice.Below(StallScales) : 0;
        return true;
    }

    private SimulatedProcessor? Earliest(SimulatedRun run)
    {
        SimulatedProcessor? earliest = null;
        long first = long.MaxValue;
        bool knowsVictims = false;
        for (int left = lanes.Length, index = dice.Below(left); left > 0; left--)
        {
            index = index + 1 == lanes.Length ? 0 : index + 1;
            var processor = run.Processors[index];
            long turn = Math.Max(lanes[index].Turn, now);
            if (turn >= first || !run.CanStep(processor))
            {
                continue;
            }

            if (processor.IsIdle && !knowsVictims)
            {
                run.FindVictims(victims);
                knowsVictims = true;
            }

            (earliest, first) = processor.IsIdle && victims.Count == 0 ? (earliest, first) : (processor, turn);
        }

        if (earliest is not null)
        {
            now = lanes[earliest.Index].Turn = first;
        }

        return earliest;
    }

    private void Advance(SimulatedRun run, SimulatedProcessor processor, ref Lane lane)
    {
        int transfers = processor.Next.Transfers;
        if (processor.Cursor >= lane.FaultAt || transfers >= lane.TransfersToFault)
        {
            Fault(run, processor, ref lane);
            return;
        }

        lane.TransfersToFault -= transfers;
        lane.Turn += Math.Max(1, (long)transfers * TicksPerTransfer);
        run.Step(processor);
        if (processor.IsInAttempt && processor.Next.IsRacy && dice.Below(2) == 0)
        {
            lane.Turn += 1 << dice.Below(RacyStallScales);
        }

        if (transfers > 0 && processor.IsInAttempt)
        {
            PlanFault(processor, ref lane);
        }
    }

    // Free accesses belong to the transfer after them. If that one is to fault, the fault may come before any of them.
    private void PlanFault(SimulatedProcessor processor, ref Lane lane)
    {
        if (lane.TransfersToFault == 1)
        {
            int paid = processor.Cursor;
            while (paid < processor.Trace.Count && processor.Trace[paid].Transfers == 0)
            {
                paid++;
            }

            lane.FaultAt = paid < processor.Trace.Count
                ? processor.Cursor + dice.Below(paid - processor.Cursor + 1)
                : int.MaxValue;
        }
    }

    private void Fault(SimulatedRun run, SimulatedProcessor processor, ref Lane lane)
    {
        bool isHard = dice.Fraction() * FaultRate(run) <= HardFaultRate(run);
        if (!isHard && processor.Restarts >= PatientAttempts)
        {
            RefuseIfHopeless(processor);
        }

        processor.Pay((int)lane.TransfersToFault);
        lane.Turn += lane.TransfersToFault * TicksPerTransfer;
        run.Fault(processor, isHard);

        // A death may change the rate for the survivor. Faults have no memory, so drawing them again is fair.
        foreach (ref var affected in isHard ? lanes.AsSpan() : new(ref lane))
        {
            DrawFault(run, ref affected);
        }
    }

    private void DrawFault(SimulatedRun run, ref Lane lane) =>
        (lane.TransfersToFault, lane.FaultAt) = (dice.TrialsUntil(FaultRate(run)), int.MaxValue);

    private double HardFaultRate(SimulatedRun run) => run.LiveProcessors > 1 ? options.HardFaultRate : 0;

    private double FaultRate(SimulatedRun run) => 1 - ((1 - options.SoftFaultRate) * (1 - HardFaultRate(run)));

    private void RefuseIfHopeless(SimulatedProcessor processor)
    {
        long transfers = 0;
        foreach (ref var access in processor.Trace.Accesses)
        {
            transfers += access.Transfers;
        }

        double attempts = Math.Pow(1 - options.SoftFaultRate, -transfers);
        if (attempts > MaxExpectedAttempts && attempts * (processor.Trace.Count + transfers) > MaxExpectedSteps)
        {
            throw new PpmException(
                $"The capsule at {processor.Site?.ToString() ?? $"the scheduler's step {processor.Pointer.Step}"} takes "
                + $"{transfers:N0} transfers, too many ever to finish at a soft fault rate of {options.SoftFaultRate}: "
                + $"it needs about 10^{-transfers * Math.Log10(1 - options.SoftFaultRate):F0} attempts. "
                + "Put a Capsule.Commit() inside it, divide it with Fork.ForRange, or lower the rate.");
        }
    }

    private struct Lane
    {
        /// <summary>When the processor is next to run. It decides only the order, and is no cost.</summary>
        public long Turn;

        public long TransfersToFault;

        /// <summary>The access of the current trace before which the fault falls.</summary>
        public int FaultAt;
    }
}
