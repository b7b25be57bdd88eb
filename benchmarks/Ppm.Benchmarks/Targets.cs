using System.Reflection;
using BenchmarkDotNet.Reports;

namespace Ppm.Benchmarks;

/// <summary>The closing table: each benchmark's speed as a multiple of its peers', from the medians.</summary>
internal static class Targets
{
    /// <summary>Prints the table. False if a benchmark failed, gave a wrong result or fell short.</summary>
    public static bool Report(Summary[] summaries, TextWriter output)
    {
        var reports = summaries.SelectMany(summary => summary.Reports).ToList();
        bool holds = !summaries.Any(summary => summary.HasCriticalValidationErrors);
        output.WriteLine("\n| Benchmark | Time | Peer | Peer's time | Speed | Target |\n|---|---|---|---|---|---|");
        foreach (var report in reports)
        {
            if (!report.Success || report.ResultStatistics is not { Median: var time })
            {
                output.WriteLine($"| {NameOf(report)} | FAILED | | | | |");
                holds = false;
                continue;
            }

            foreach (var target in report.BenchmarkCase.Descriptor.WorkloadMethod.GetCustomAttributes<TargetAttribute>())
            {
                if (reports.Find(other => IsPeer(other, report, target))?.ResultStatistics is { Median: var peerTime })
                {
                    double speed = peerTime / time;
                    string verdict = target.Reach == 0
                        ? ""
                        : $"{target.Reach} {(speed >= target.Reach ? "holds" : "MISSED")}";
                    output.WriteLine(
                        $"| {NameOf(report)} | {Show(time)} | {target.Peer} | {Show(peerTime)} | {speed:N2} | {verdict} |");
                    holds &= speed >= target.Reach;
                }
            }
        }

        return holds;
    }

    private static bool IsPeer(BenchmarkReport other, BenchmarkReport report, TargetAttribute target) =>
        other.BenchmarkCase.Descriptor.Type == report.BenchmarkCase.Descriptor.Type
        && other.BenchmarkCase.Descriptor.WorkloadMethod.Name == target.Peer
        && other.BenchmarkCase.Parameters.ValueInfo == report.BenchmarkCase.Parameters.ValueInfo;

    private static string NameOf(BenchmarkReport report) =>
        $"{report.BenchmarkCase.Descriptor.DisplayInfo} {report.BenchmarkCase.Parameters.DisplayInfo}".TrimEnd();

    private static string Show(double nanoseconds) => nanoseconds switch
    {
        < 1e3 => $"{nanoseconds:F2} ns",
        < 1e6 => $"{nanoseconds / 1e3:F2} µs",
        < 1e9 => $"{nanoseconds / 1e6:F1} ms",
        _ => $"{nanoseconds / 1e9:F2} s",
    };
}
