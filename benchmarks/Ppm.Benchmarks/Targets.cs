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
        foreach (var failed in reports.Where(report => !report.Success || report.ResultStatistics is null))
        {
            output.WriteLine($"| {NameOf(failed)} | FAILED | | | | |");
            holds = false;
        }

        foreach (var turns in RowsOf(reports).GroupBy(row => (row.Name, row.Target.Peer)))
        {
            var row = turns.OrderBy(turn => turn.Speed).ElementAt(turns.Count() / 2);
            double reach = row.Target.Reach;
            string verdict = reach == 0 ? "" : $"{reach} {(row.Speed >= reach ? "holds" : "MISSED")}";
            output.WriteLine(
                $"| {row.Name} | {Show(row.Time)} | {row.Target.Peer} | {Show(row.PeerTime)} | {row.Speed:N2} "
                + $"| {verdict} |");
            holds &= row.Speed >= reach;
        }

        return holds;
    }

    private static IEnumerable<Row> RowsOf(List<BenchmarkReport> reports) =>
        from report in reports
        from target in report.BenchmarkCase.Descriptor.WorkloadMethod.GetCustomAttributes<TargetAttribute>()
        from peer in reports
        where IsPeer(peer, report, target) && report.ResultStatistics is not null && peer.ResultStatistics is not null
        select new Row(NameOf(report), report.ResultStatistics!.Median, target, peer.ResultStatistics!.Median);

    private static bool IsPeer(BenchmarkReport other, BenchmarkReport report, TargetAttribute target) =>
        other.BenchmarkCase.Descriptor.Type == report.BenchmarkCase.Descriptor.Type
        && other.BenchmarkCase.Descriptor.WorkloadMethod.Name == target.Peer
        && other.BenchmarkCase.Parameters.ValueInfo == report.BenchmarkCase.Parameters.ValueInfo;

    private static string NameOf(BenchmarkReport report) =>
        report.BenchmarkCase.Descriptor.DisplayInfo + string.Concat(report.BenchmarkCase.Parameters.Items
            .Where(parameter => parameter.Name != nameof(AlternatingBenchmarks.Turn))
            .Select(parameter => $" {parameter.Value}"));

    private static string Show(double nanoseconds) => nanoseconds switch
    {
        < 1e3 => $"{nanoseconds:F2} ns",
        < 1e6 => $"{nanoseconds / 1e3:F2} µs",
        < 1e9 => $"{nanoseconds / 1e6:F1} ms",
        _ => $"{nanoseconds / 1e9:F2} s",
    };

    private sealed record Row(string Name, double Time, TargetAttribute Target, double PeerTime)
    {
        public double Speed => PeerTime / Time;
    }
}
