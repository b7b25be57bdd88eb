using Ppm.Capsules;

namespace Ppm.Simulation;

/// <summary>One history, played once more and told in words.</summary>
internal sealed class Story : RunObserver
{
    private const int MaxEvents = 40;

    private readonly List<string> events = [];
    private readonly Scenario scenario;
    private readonly Script script;
    private readonly TimelineRecorder timeline;
    private readonly int planned;

    private Story(Scenario scenario, IReadOnlyCollection<Deviation> deviations, long maxSteps)
    {
        (this.scenario, planned, timeline) = (scenario, deviations.Count, new(scenario.Options.Processors));
        script = new(deviations, maxSteps) { Deviating = Tell, Observers = [this, timeline] };
        Outcome = scenario.Run(script, scenario.Options);
    }

    public Outcome Outcome { get; }

    public static Story Tell(Scenario scenario, IReadOnlyCollection<Deviation> deviations, long maxSteps) =>
        new(scenario, deviations, maxSteps);

    public static ExplorationResult Replay(Scenario scenario, Deviation[] deviations)
    {
        var story = Tell(scenario, deviations, Director.LongestRun);
        var expected = story.Outcome.Exception is null
            ? scenario.RunReference(new([], Director.LongestRun))
            : story.Outcome;
        return story.Judge(expected, new() { Histories = 1, Coverage = "This is one replayed history." });
    }

    public override void Took(SimulatedProcessor processor, Handover handover) => Add(handover.IsAdoption
        ? $"Processor {processor.Index} adopts the capsule of processor {handover.From}."
        : $"Processor {processor.Index} steals a branch from processor {handover.From}.");

    /// <summary>Adds the verdict on this history to a result.</summary>
    public ExplorationResult Judge(Outcome expected, ExplorationResult result)
    {
        string misfit = script.Taken.Count < planned && Outcome.Exception is null
            ? $" Only {script.Taken.Count} of its {planned} faults and switches fit: the scenario has changed."
            : "";
        if (!Outcome.Fails(expected))
        {
            return result with { Story = "Passed." + misfit };
        }

        string replay = ReplayText.Of(scenario.Options, script.Taken), ending = EndingOf(expected);
        string[] lines =
        [
            script.Taken.Count == 0
                ? "Failed with no fault and no switch."
                : $"Failed with {Tally.Of(script.Taken)}.{misfit}",
            .. events.Select((text, index) => $"  {index + 1}. {text}"),
            ending,
            $"To debug it, call FaultExplorer.Replay(scenario, \"{replay}\").",
        ];
        return result with
        {
            Replay = replay,
            Exception = Outcome.Exception,
            Timeline = timeline.Finish(ending),
            Story = string.Join(Environment.NewLine, lines),
        };
    }

    private static string PlaceOf(SimulatedRun run, SimulatedProcessor processor)
    {
        if (processor.Site is not { } site)
        {
            string position = processor.IsInAttempt ? $"at access {processor.Cursor + 1} of" : "before";
            string after = processor.Thread?.LastSite is { } last ? $", after the capsule at {last}" : "";
            return $"{position} the scheduler's {processor.Pointer.Step} capsule{after}";
        }

        var trace = processor.Trace;
        int index = processor.Cursor - 1;
        while (index >= 0 && trace[index] is { IsUsers: false } or { Op: Op.WriteSpan or Op.Allocate })
        {
            index--;
        }

        if (index < 0)
        {
            return $"{(processor.IsInAttempt ? "in" : "before")} the capsule at {site}";
        }

        // A [Commit] method is not run again for its line, since that could change how the story ends.
        var access = trace[index];
        var line = site.IsCommit ? site.Line : new Prober(run.Memory).LineOf(Rerun.Of(processor), access);
        return $"in the capsule at {site}, after {trace.Arrays[access.Array].ElementAt(access.Address)} is {new Use(access.Op, line)}";
    }

    private string EndingOf(Outcome expected)
    {
        if (Outcome.Exception is { } exception)
        {
            string message = string.Join(
                Environment.NewLine,
                exception.Message.Split('\n').Select(line => PrintableText.Escape(line.TrimEnd())));
            string at = exception is not PpmException && SourceLine.OfThrower(exception) is { } line
                ? $" at {line}"
                : "";
            return $"The scenario throws {exception.GetType().Name}{at}: {message}";
        }

        string actual = $"The scenario returns {Outcome.Result!.Show(expected.Result)}, but ";
        return expected.Result is not { } result
            ? $"{actual}throws {expected.Exception!.GetType().Name} without faults."
            : script.Taken.Count > 0 ? $"{actual}{result.Show(Outcome.Result)} without faults and switches."
            : $"{actual}{result.Show(Outcome.Result)} in another run without faults. It must write scratch "
                + "before reading it, keep no state between its calls, and return nothing that a clock or chance decides.";
    }

    private void Tell(SimulatedRun run, SimulatedProcessor processor, Deviation deviation) => Add(deviation.Act switch
    {
        Act.SoftFault => $"Processor {processor.Index} faults and restarts {PlaceOf(run, processor)}.",
        Act.HardFault => $"Processor {processor.Index} dies {PlaceOf(run, processor)}.",
        _ => (processor.IsIdle ? "Then " : $"Processor {processor.Index} pauses {PlaceOf(run, processor)}, and ")
            + $"processor {deviation.Processor} "
            + (run.Processors[deviation.Processor].IsIdle
                ? $"looks for work at processor {deviation.Victim}."
                : "goes on."),
    });

    private void Add(string text)
    {
        if (events.Count <= MaxEvents)
        {
            events.Add(events.Count < MaxEvents ? text : "The rest is in the timeline.");
        }
    }
}
