namespace Ppm.Simulation;

/// <summary>Plays a given history. A deviation that does not fit is left out.</summary>
internal sealed class Script(IEnumerable<Deviation> deviations, long maxSteps) : Director(maxSteps)
{
    private readonly List<Deviation> pending = [.. deviations];

    /// <summary>Whether each deviation comes at its place in the computation, and not at its step.</summary>
    public bool GoesByPlace { get; init; }

    /// <summary>Gets the steps at which a fault could have come.</summary>
    public List<long>? FaultPoints { get; init; }

    /// <summary>Hears of each deviation just before it happens, and of the processor that has the turn.</summary>
    public Action<SimulatedRun, SimulatedProcessor, Deviation>? Deviating { get; init; }

    protected override void Decide(SimulatedRun run, SimulatedProcessor processor)
    {
        ulong place = GoesByPlace ? PlaceOf(processor) : 0;
        for (int index = 0; index < pending.Count; index++)
        {
            var deviation = pending[index];
            if ((GoesByPlace ? deviation.Place == place : deviation.Step == Step) && CanTake(run, deviation))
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
