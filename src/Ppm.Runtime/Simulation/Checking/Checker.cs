namespace Ppm.Simulation;

/// <summary>
/// The run-time checkers of one run. Each member throws a <see cref="PpmException"/> for what it finds.
/// </summary>
internal sealed class Checker
{
    private readonly Granularity units;
    private readonly History history;
    private readonly CapsuleChecker capsules;
    private readonly RaceChecker races;
    private readonly HiddenRaceChecker hiddenRaces;

    public Checker(SimulatedMemory memory, SimulationOptions options)
    {
        var prober = new Prober(memory);
        units = new(options.Checks == CheckLevel.Blocks ? options.BlockBytes : 0);
        history = new(memory.Arena, prober);
        capsules = new(memory.Arena, prober, units);
        races = new(history, units);
        hiddenRaces = new(history, prober);
    }

    /// <summary>A processor has a new trace, which touches the user's data.</summary>
    public void Inspect(SimulatedProcessor processor)
    {
        if (processor is { Site: { } site, Thread: { } thread })
        {
            var capsule = thread.Capsule ??= new(thread, site);
            capsule.Rerun = thread.Level == 0 ? null : Rerun.Of(processor);
            capsules.Check(processor, capsule);
        }
    }

    /// <summary>A processor is about to apply an access to the user's data.</summary>
    public void Admit(SimulatedProcessor processor, in Access access)
    {
        if (processor is { Site: not null, Thread: { Level: > 0, Capsule: { } capsule } }
            && access.Op != Op.Allocate
            && units.Covers(access))
        {
            races.Check(capsule, processor.Trace, access);
            history.Log(capsule, processor.Trace, access);
        }
    }

    /// <summary>A processor has completed a capsule of the user's.</summary>
    public void Complete(SimulatedProcessor processor)
    {
        if (processor.Thread is not { Capsule: { } capsule } thread)
        {
            return;
        }

        thread.Capsule = null;
        if (thread.Level > 0)
        {
            foreach (var array in processor.Trace.Frees)
            {
                races.CheckFree(capsule, array);
            }

            history.Complete(capsule);
            hiddenRaces.Add(capsule, processor.Trace);
            if (history.IsFull)
            {
                Conclude();
            }
        }
    }

    public void NoteFree(Allocation array) => history.LogFree(array);

    /// <summary>Makes the checks that wait for the outermost join.</summary>
    public void Conclude()
    {
        hiddenRaces.Check();
        history.Clear();
    }
}
