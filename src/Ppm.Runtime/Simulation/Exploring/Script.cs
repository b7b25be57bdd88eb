namespace Ppm.Simulation;

/// <summary>When a deviation of a script comes.</summary>
internal enum Cue
{
    Step,

    /// <summary>At its place in the computation, once the one before it has come.</summary>
    PlaceInOrder,
    Place,
}

/// <summary>Plays a given history. A deviation that does not fit is left out.</summary>
internal sealed class Script(IEnumerable<Deviation> deviations, long maxSteps) : Director(maxSteps)
{
    private readonly List<Deviation> pending = [.. deviations];

    public Cue Cue { get; init; }

    /// <summary>Gets the steps at which a fault could have come.</summary>
    public List<long>? FaultPoints { get; init; }

    /// <summary>Hears of each deviation just before it happens, and of the processor that has the turn.</summary>
    public Action<SimulatedRun, SimulatedProcessor, Deviation>? Deviating { get; init; }

    protected override void Decide(SimulatedRun run, SimulatedProcessor processor)
    {
        ulong place = Cue == Cue.Step ? 0 : PlaceOf(processor);
        for (int index = 0; index < pending.Count && (index == 0 || Cue != Cue.PlaceInOrder); index++)
        {
            var deviation = pending[index];
            if ((Cue == Cue.Step ? deviation.Step == Step : deviation.Place == place) && CanTake(run, deviation))
            {
                pending.RemoveAt(index);
                Deviating?.Invoke(run, processor, deviation);
                Take(run, deviation);
                return;
            }
        }

        if (FaultPoints is not null && IsFaultPoint(processor))
        {
            FaultPoints.Add(Step);
        }

        Advance(run, processor);
    }
}
