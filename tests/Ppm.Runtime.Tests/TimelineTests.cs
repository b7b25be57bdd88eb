using System.Text.Json;
using System.Text.RegularExpressions;

namespace Ppm.Runtime.Tests;

public sealed partial class TimelineTests
{
    private static readonly SimulationOptions Faulty =
        new() { Seed = 3, SoftFaultRate = 0.02, HardFaultRate = 0.002, RecordTimeline = true };

    [Fact]
    public void The_trace_shows_what_the_report_counts()
    {
        using var machine = Machine.Simulate(Faulty);
        machine.Run(FibCall(12));
        var events = JsonDocument.Parse(machine.LastTimeline!.ToChromeTrace()).RootElement.GetProperty("traceEvents")
            .EnumerateArray().ToList();
        long Count(string name) => events.Count(each => each.GetProperty("name").GetString() == name);

        var report = machine.LastRun;
        long[] counted = [report.SoftFaults, report.HardFaults, report.Steals, report.Adoptions];
        Assert.DoesNotContain(0, counted);
        Assert.Equal(counted, new[] { "restart", "death", "steal", "adoption" }.Select(Count));
        Assert.Equal(4, Count("thread_name"));
        Assert.Equal(report.Capsules, events.Count(each =>
            each.GetProperty("cat").GetString() == "capsule"
                && each.GetProperty("args").GetProperty("outcome").GetString() == "completed"));
    }

    [Fact]
    public void A_lane_holds_one_attempt_at_a_time_and_the_page_quotes_the_source()
    {
        using var machine = Machine.Simulate(Faulty);
        machine.Run(FibCall(10));
        var data = DataOf(machine.LastTimeline!);

        foreach (var lane in data.GetProperty("attempts").EnumerateArray()
            .GroupBy(attempt => attempt.GetProperty("lane").GetInt32()))
        {
            long[] times = [.. lane.SelectMany(
                attempt => new[] { attempt.GetProperty("from").GetInt64(), attempt.GetProperty("to").GetInt64() })];
            Assert.Equal(times.Order(), times);
        }

        Assert.Contains(data.GetProperty("capsules").EnumerateArray(), capsule =>
            capsule.GetProperty("name").GetString()!.StartsWith("TimelineTests.cs:", StringComparison.Ordinal)
            && capsule.GetProperty("text").GetString()
                == "var (a, b) = Fork.Join(() => Fib(n - 1), () => Fib(n - 2));");
    }

    [Fact]
    public void A_message_stays_text()
    {
        const string Message = "</script><!-- $TIMELINE <b>\ud800";
        using var machine = Machine.Simulate(Faulty);
        Assert.Throws<IOException>(() => machine.Run(FailCall(Message)));
        Assert.Equal(Message[..^1] + "\ufffd", DataOf(machine.LastTimeline!).GetProperty("failure").GetString());
        Assert.DoesNotContain("<!--", machine.LastTimeline!.ToHtml(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_run_keeps_its_end_and_says_so()
    {
        using var machine = Machine.Simulate(new() { Processors = 1, RecordTimeline = true });
        machine.Run(FibCall(22));
        var data = DataOf(machine.LastTimeline!);
        Assert.Equal(200_000, data.GetProperty("attempts").GetArrayLength());
        Assert.NotEqual(0, data.GetProperty("forgotten").GetInt64());
    }

    private static JsonElement DataOf(Timeline timeline) =>
        JsonDocument.Parse(Data().Match(timeline.ToHtml()).Groups[1].Value).RootElement;

    [GeneratedRegex("application/json\">(.*?)</script>")]
    private static partial Regex Data();

    [Persistent]
    private static void Fail(string message) => throw new IOException(message);

    [Persistent]
    private static long Fib(int n)
    {
        if (n < 2)
        {
            return n;
        }

        var (a, b) = Fork.Join(() => Fib(n - 1), () => Fib(n - 2));
        return a + b;
    }
}
