using System.Diagnostics.Metrics;

namespace Ppm.Storage;

/// <summary>What the machines on files publish, summed over this process.</summary>
internal static class Counters
{
    private static readonly Meter Meter = new("Ppm");

    public static Counter<long> Capsules { get; } = Meter.CreateCounter<long>(
        "ppm.capsules", "{capsule}", "Capsules of user code.");

    public static Counter<long> Steals { get; } = Meter.CreateCounter<long>(
        "ppm.steals", "{steal}", "Branches that were stolen.");

    public static Counter<long> HardFaults { get; } =
        Meter.CreateCounter<long>("ppm.hard_faults", "{processor}", "Dead processors that were adopted.");

    public static UpDownCounter<long> ActiveRuns { get; } =
        Meter.CreateUpDownCounter<long>("ppm.runs.active", "{run}", "Runs that this process is working on.");

    public static Counter<long> Snapshots { get; } = Meter.CreateCounter<long>(
        "ppm.snapshots", "{snapshot}", "Snapshots committed.");

    public static Histogram<double> SnapshotPause { get; } =
        Meter.CreateHistogram<double>("ppm.snapshot.pause", "s", "How long a run stood still for a snapshot.");

    public static void Add(RunReport now, RunReport before)
    {
        Capsules.Add(now.Capsules - before.Capsules);
        Steals.Add(now.Steals - before.Steals);
        HardFaults.Add(now.HardFaults - before.HardFaults);
    }
}
