namespace Ppm.Simulation;

/// <summary>A timeline in the trace event format: a thread per processor, a slice per attempt.</summary>
internal static class ChromeTrace
{
    public static string Of(Timeline timeline) => Json.ObjectOf(json => json.WriteObjects(
        "traceEvents",
        Enumerable.Range(0, timeline.Processors).Select(NameOfLane).Concat(timeline.Moments.SelectMany(EventsOf)),
        item =>
        {
            json.WriteString("ph", item.Phase);
            json.WriteString("name", item.Name);
            json.WriteString("cat", item.Category);
            json.WriteNumber("pid", 1);

            // Thread 0 would be taken for the kernel's idle thread.
            json.WriteNumber("tid", item.Processor + 1);
            json.WriteNumber("ts", item.Time);
            json.WriteNumber("dur", item.Duration);
            json.WriteStartObject("args");
            Array.ForEach(item.Arguments, argument => json.WriteString(argument.Name, argument.Value));
            json.WriteEndObject();
        }));

    private static TraceEvent NameOfLane(int processor) =>
        new("M", "thread_name", "__metadata", processor, 0, 0, [("name", $"Processor {processor}")]);

    private static IEnumerable<TraceEvent> EventsOf(Moment moment)
    {
        if (moment is HandoverMoment taken)
        {
            yield return new("i", taken.Name, "handover", taken.Processor, taken.Time, 0, [(
                "from", $"Processor {taken.Handover.From}")]);
        }
        else if (moment is AttemptMoment attempt)
        {
            yield return new(
                "X",
                attempt.Name,
                attempt.Site is null ? "scheduler" : "capsule",
                attempt.Processor,
                attempt.Time,
                attempt.End - attempt.Time,
                [("outcome", attempt.Outcome), (
                    "attempt", $"{attempt.Restarts + 1}"), ("transfers", $"{attempt.Transfers}")]);
            if (attempt.Ending is Ending.SoftFault or Ending.HardFault)
            {
                yield return new(
                    "i", attempt.Outcome, "fault", attempt.Processor, attempt.End, 0, [("in", attempt.Name)]);
            }
        }
    }

    private sealed record TraceEvent(
        string Phase,
        string Name,
        string Category,
        int Processor,
        long Time,
        long Duration,
        (string Name, string Value)[] Arguments);
}
