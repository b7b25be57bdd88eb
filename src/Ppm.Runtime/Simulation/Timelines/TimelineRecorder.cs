namespace Ppm.Simulation;

/// <summary>Keeps the latest moments of one or more runs.</summary>
internal sealed class TimelineRecorder(int processors) : RunObserver
{
    public const int MaxMoments = 200_000;

    private readonly Queue<Moment> moments = [];
    private readonly AttemptMoment?[] underWay = new AttemptMoment?[processors];
    private long time;
    private long forgotten;

    public override void Began(SimulatedProcessor processor) => underWay[processor.Index] = Open(processor, time++);

    public override void Applied(SimulatedProcessor processor, in Access access) => time++;

    public override void Ended(SimulatedProcessor processor, Ending ending)
    {
        // A fault may also strike between two attempts.
        var attempt = underWay[processor.Index] ?? Open(processor, time++);
        underWay[processor.Index] = null;
        Add(attempt with { End = time, Ending = ending, Transfers = processor.Reads + processor.Writes });
    }

    public override void Took(SimulatedProcessor processor, Handover handover) =>
        Add(new HandoverMoment(processor.Index, time, handover));

    /// <param name="failure">What went wrong, if anything did.</param>
    public Timeline Finish(string? failure) => new(
        processors,
        [.. moments, .. underWay.OfType<AttemptMoment>().Select(attempt => attempt with { End = time })],
        forgotten,
        failure);

    private static AttemptMoment Open(SimulatedProcessor processor, long now) =>
        new(processor.Index, now, now, processor.Site, processor.Pointer.Step, Ending.Dropped, processor.Restarts, 0);

    private void Add(Moment moment)
    {
        moments.Enqueue(moment);
        if (moments.Count > MaxMoments)
        {
            moments.Dequeue();
            forgotten++;
        }
    }
}
