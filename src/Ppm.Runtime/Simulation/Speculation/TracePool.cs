namespace Ppm.Simulation;

/// <summary>The traces of one run that no processor is writing: those that snapshots hold, and the free ones.</summary>
internal sealed class TracePool
{
    private readonly Stack<Trace> free = new();
    private readonly Stack<Trace> held = new();

    public int Held => held.Count;

    public Trace Take() => free.TryPop(out var trace) ? trace : new();

    public void Give(Trace trace) => free.Push(trace);

    public void Hold(Trace trace) => held.Push(trace);

    /// <summary>Frees all but the first so many held traces, when the snapshots that hold them are dropped.</summary>
    public void Release(int kept)
    {
        while (held.Count > kept)
        {
            free.Push(held.Pop());
        }
    }
}
