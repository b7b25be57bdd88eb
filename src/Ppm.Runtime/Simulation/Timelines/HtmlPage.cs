using System.Text.Json;

namespace Ppm.Simulation;

/// <summary>
/// Puts a timeline into timeline.html as JSON. The page's script shows all of it as text, never as markup.
/// </summary>
internal static class HtmlPage
{
    private const int MaxQuotedCharacters = 160;

    public static string Of(Timeline timeline)
    {
        using var template = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("timeline.html")!);
        return template.ReadToEnd()
            .Replace("$TIMELINE", Json.ObjectOf(json => Write(json, timeline)), StringComparison.Ordinal);
    }

    private static void Write(Utf8JsonWriter json, Timeline timeline)
    {
        var attempts = timeline.Moments.OfType<AttemptMoment>().ToList();
        var capsules = attempts.DistinctBy(KeyOf).ToList();
        var indices = capsules.Index().ToDictionary(capsule => KeyOf(capsule.Item), capsule => capsule.Index);
        var sources = capsules.Select(capsule => capsule.Site?.Line.File).OfType<string>().Distinct()
            .ToDictionary(file => file, LinesOf);

        json.WriteNumber("processors", timeline.Processors);
        json.WriteNumber("forgotten", timeline.Forgotten);
        json.WriteString("failure", timeline.Failure);
        json.WriteObjects("capsules", capsules, capsule =>
        {
            json.WriteString("name", capsule.Name);
            json.WriteBoolean("isUsers", capsule.Site is not null);
            string text = capsule.Site?.Line is { } line
                ? sources[line.File].ElementAtOrDefault(line.Number - 1)?.Trim() ?? ""
                : "";
            json.WriteString("text", text[..Math.Min(text.Length, MaxQuotedCharacters)]);
        });
        json.WriteObjects("attempts", attempts, attempt =>
        {
            json.WriteNumber("lane", attempt.Processor);
            json.WriteNumber("from", attempt.Time);
            json.WriteNumber("to", attempt.End);
            json.WriteNumber("capsule", indices[KeyOf(attempt)]);
            json.WriteString("end", attempt.Outcome);
            json.WriteNumber("cost", attempt.Transfers);
        });
        json.WriteObjects("handovers", timeline.Moments.OfType<HandoverMoment>(), taken =>
        {
            json.WriteNumber("lane", taken.Processor);
            json.WriteNumber("at", taken.Time);
            json.WriteNumber("victim", taken.Handover.From);
            json.WriteString("kind", taken.Name);
        });
    }

    private static object KeyOf(AttemptMoment attempt) => attempt.Site ?? (object)attempt.Step;

    private static string[] LinesOf(string file)
    {
        try
        {
            return File.ReadAllLines(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return [];
        }
    }
}
