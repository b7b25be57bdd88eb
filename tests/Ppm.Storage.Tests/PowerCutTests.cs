using Ppm.Storage.Tests.Support;
using Xunit.Abstractions;

namespace Ppm.Storage.Tests;

public sealed class PowerCutTests(ITestOutputHelper output) : FileTest
{
    // The second has no room for two snapshots once the job has grown.
    private const long Roomy = 64 << 20;
    private const long Tight = 1800 << 10;

    private static readonly CounterJob Job = CounterJob.ToCut;

    private readonly List<(Platter.Cut Cut, int Returned)> cuts = [];
    private int returned;

    private static int Outcomes => IsDeep ? 24 : 5;

    [Theory]
    [InlineData(Roomy)]
    [InlineData(Tight)]
    public void A_cut_at_any_flush_leaves_a_consistent_state_and_every_returned_result(long maxBytes)
    {
        var platter = Record();
        int snapshotsInRuns = 0;
        using var hook = Jobs.OnVisit(FilePath, index =>
        {
            // The job dawdles until a snapshot has caught it in the middle of a round.
            Thread.Sleep(snapshotsInRuns < returned + 1 ? 15 : 0);
        });
        var record = platter.OnFlush;
        platter.OnFlush = cut =>
        {
            snapshotsInRuns += Thread.CurrentThread.Name == "Ppm" && Environment.StackTrace.Contains("Snapshot.Commit")
                ? 1
                : 0;
            record!(cut);
        };
        RunJob(platter, Options(maxBytes) with { SnapshotInterval = TimeSpan.Zero });
        hook.Dispose();

        Assert.NotEqual(0, snapshotsInRuns);
        Assert.Equal(maxBytes == Tight, cuts.Exists(cut => cut.Cut.FallsBackToMemory));
        VerifyCuts(maxBytes, Outcomes);
    }

    [Fact]
    public void A_cut_during_the_recovery_from_a_cut_is_as_harmless()
    {
        RunJob(Record(), Options(Roomy));
        var (cut, before) = cuts.FindLast(cut => cut.Returned == 1);
        cuts.Clear();
        File.WriteAllBytes(FilePath, cut.Outcome(7));
        returned = before;

        RunJob(Record(), Options(Roomy));

        VerifyCuts(Roomy, Outcomes);
    }

    [Theory]
    [InlineData(Roomy)]
    [InlineData(Tight)]
    public void A_kill_before_any_flush_and_a_cut_soon_after_are_harmless_together(long maxBytes)
    {
        for (int flush = 0; ; flush++)
        {
            File.Delete(FilePath);
            returned = 0;
            var platter = Record();
            platter.DeadFromFlush = flush;
            if (Xunit.Record.Exception(() => RunJob(platter, Options(maxBytes))) is null)
            {
                break;
            }

            Assert.True(platter.IsDead);
            cuts.Clear();
            platter.DeadFromFlush = int.MaxValue;
            RunJob(platter, Options(maxBytes));
            cuts.RemoveRange(Math.Min(cuts.Count, IsDeep ? 12 : 2), Math.Max(0, cuts.Count - (IsDeep ? 12 : 2)));
            VerifyCuts(maxBytes, IsDeep ? 6 : 4);
        }
    }

    [Theory]
    [InlineData(Durability.Process, Durability.Process)]
    [InlineData(Durability.Process, Durability.Power)]
    [InlineData(Durability.Power, Durability.Process)]
    public void Without_snapshots_a_cut_file_is_refused_or_right_and_a_closed_one_is_right(
        Durability first, Durability second)
    {
        var platter = Record();
        using (var machine = platter.Open(Options(Roomy) with { Durability = first }))
        {
            (Job with { Rounds = 1 }).Run(machine, FilePath);
        }

        cuts.Clear();
        var closed = platter.Now();
        returned = 1;
        RunJob(platter, Options(Roomy) with { Durability = second });

        int refused = cuts.SkipLast(1)
            .Sum(cut => Enumerable.Range(0, Outcomes).Count(number => IsRefused(cut.Cut.Outcome(number))));
        Assert.Equal(second == Durability.Process, refused > 0);
        cuts.RemoveRange(0, cuts.Count - 1);
        cuts.Add((closed, 1));
        VerifyCuts(Roomy, Outcomes);

        bool IsRefused(byte[] file)
        {
            if (Xunit.Record.Exception(() => Verify(file, 1, Roomy)) is not { } refusal)
            {
                return false;
            }

            Assert.Contains("not closed before the system restarted", Assert.IsType<PpmException>(refusal).Message);
            return true;
        }
    }

    private static MachineOptions Options(long maxBytes) =>
        new() { Processors = 2, MaxBytes = maxBytes, SnapshotInterval = TimeSpan.FromHours(1) };

    private Platter Record() => new(FilePath) { OnFlush = cut => cuts.Add((cut, returned)) };

    private void RunJob(Platter platter, MachineOptions options)
    {
        using (var machine = platter.Open(options))
        {
            Job.Run(machine, FilePath, round =>
            {
                returned = Math.Max(returned, round);
                if (options.Durability == Durability.Power)
                {
                    platter.OnFlush!(platter.Now());
                }
            });
        }

        platter.OnFlush!(platter.Now());
    }

    private void VerifyCuts(long maxBytes, int outcomes)
    {
        foreach (var (cut, rounds) in cuts)
        {
            for (int number = 0; number < outcomes; number++)
            {
                Verify(cut.Outcome(number), rounds, maxBytes);
            }
        }

        output.WriteLine($"{cuts.Count} cuts, {outcomes} outcomes of each");
    }

    private void Verify(byte[] file, int roundsReturned, long maxBytes)
    {
        File.Delete(FilePath);
        File.WriteAllBytes(FilePath, file);
        using var machine = new Platter(FilePath).Open(Options(maxBytes) with { Processors = 1 });
        Job.Run(machine, FilePath, round =>
            Assert.True(round > roundsReturned || machine.LastRun.Capsules == 0, $"Round {round} ran again."));
        Job.Verify(machine);
    }
}
