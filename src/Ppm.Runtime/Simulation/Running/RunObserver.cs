namespace Ppm.Simulation;

/// <summary>How an attempt ended.</summary>
internal enum Ending
{
    Completed,
    SoftFault,
    HardFault,

    /// <summary>The run stopped, or a [Commit] method did not repeat itself.</summary>
    Dropped,
}

/// <summary>Watches a run. Each member may end it by throwing a <see cref="PpmException"/>.</summary>
internal abstract class RunObserver
{
    public virtual void Began(SimulatedProcessor processor)
    {
    }

    /// <summary>The access at the processor's cursor is about to take effect.</summary>
    public virtual void Applying(SimulatedProcessor processor, in Access access)
    {
    }

    /// <summary>The access before the processor's cursor has taken effect.</summary>
    public virtual void Applied(SimulatedProcessor processor, in Access access)
    {
    }

    /// <summary>The processor still shows the attempt, if it had begun one, and its capsule and thread.</summary>
    public virtual void Ended(SimulatedProcessor processor, Ending ending)
    {
    }

    /// <summary>The processor has stolen or adopted a thread.</summary>
    public virtual void Took(SimulatedProcessor processor, Handover handover)
    {
    }
}
