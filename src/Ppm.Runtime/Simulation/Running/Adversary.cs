namespace Ppm.Simulation;

/// <summary>Decides who steps next and where faults fall, for all runs of one machine.</summary>
internal abstract class Adversary
{
    /// <summary>Those that are to watch each of its runs.</summary>
    public RunObserver[] Observers { get; set; } = [];

    /// <summary>Called when a run starts or resumes.</summary>
    public abstract void Meet(SimulatedRun run);

    /// <summary>Makes one or more moves. False if no processor can move.</summary>
    public abstract bool Move(SimulatedRun run);
}
