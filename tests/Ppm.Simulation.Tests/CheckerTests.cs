namespace Ppm.Simulation.Tests;

public class CheckerTests
{
    private const string Conflict = "Write-after-read conflict: ";
    private const string Race = "Race: ";
    private const string Third = "index 3 of the array \"data\"";

    public static TheoryData<string> TwinNames => Sample.NamesIn(typeof(Twins));

    [Theory]
    [InlineData(nameof(Buggy.Increment), Conflict + Third, "increment")]
    [InlineData(nameof(Buggy.IncrementThroughSpan), Conflict + Third, "span increment")]
    [InlineData(nameof(Buggy.ReadSpanThenWrite), Conflict + Third, "read span")]
    [InlineData(nameof(Buggy.SortInPlace), Conflict + "index", "sort")]
    [InlineData(nameof(Buggy.Claim), "The result of a CAS is read", "cas")]
    [InlineData(nameof(Buggy.Scatter), Race + Third, "scatter")]
    [InlineData(nameof(Buggy.LosePlainUpdate), Race + Third, "plain update")]
    [InlineData(nameof(Buggy.ReadThroughSpanBeforeWrite), Race + Third, "span first")]
    [InlineData(nameof(Buggy.ReadThroughSpanAfterWrite), Race + Third, "span second")]
    [InlineData(nameof(Buggy.WriteTheOldValueThroughSpan), Race + Third, "silent")]
    [InlineData(nameof(Buggy.ReadScratchThatIsFreedBeforeTheJoin), Race
        + "index 3 of the scratch Int64[4]", "scratch race")]
    [InlineData(nameof(Buggy.TwoCams), "Racy capsule of no safe shape: " + Third, "two cams")]
    [InlineData(nameof(Buggy.RacyReadPicksIndex), "A racy read decides what is written where: " + Third, "picks")]
    [InlineData(
        nameof(Buggy.UseFreedScratch), "Use of freed scratch: index 3 of the scratch Int64[4]", "freed scratch")]
    public void A_bug_is_named_with_its_lines_whatever_the_schedule(string program, string start, string marker)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            string message = Refusal(program, Options(seed));
            Assert.StartsWith(start, message);
            Sample.AssertNamesLines(marker, message);
        }
    }

    [Theory]
    [InlineData(nameof(Buggy.LoseUpdate), "A racy write races with both a read and a write: " + Third, "lost update")]
    [InlineData(nameof(Buggy.RevertCam), "Reverting CAM: " + Third, "revert")]
    [InlineData(nameof(Buggy.RacyWriteBesideCam), "A racy write races with a CAM: " + Third, "write and cam")]
    [InlineData(nameof(Buggy.PublishInOneCapsule), Race + Third, "publish")]
    [InlineData(nameof(Buggy.FreeBesideRead), Race + "index 3 of the array Int64[4]", "free")]
    [InlineData(nameof(Buggy.AwaitRight), "The capsule at", "await")]
    public void A_bug_that_depends_on_racy_values_is_named_when_they_occur(string program, string start, string marker)
    {
        string message = Refusal(program, new() { Processors = 1 });
        Assert.StartsWith(start, message);
        Sample.AssertNamesLines(marker, message);
    }

    [Theory]
    [InlineData(nameof(Buggy.ShareBlock), Race, "share block")]
    [InlineData(nameof(Buggy.CopyWithinBlock), Conflict, "copy in block")]
    public void The_whole_block_rule_refuses_what_is_right_by_element(string program, string start, string marker)
    {
        string message = Refusal(program, new() { Checks = CheckLevel.Blocks });
        Assert.StartsWith(start + "the block that starts at index 8 of the array \"data\"", message);
        Sample.AssertNamesLines(marker, message);
        Run(typeof(Buggy), program, new());
        Run(typeof(Buggy), program, new() { Checks = CheckLevel.Blocks, BlockBytes = 8 });
    }

    [Theory]
    [MemberData(nameof(TwinNames))]
    public void A_correct_twin_raises_no_alarm(string program)
    {
        string expected = Run(typeof(Twins), program, new() { Processors = 1, Checks = CheckLevel.None });
        Assert.All(
            Enumerable.Range(0, 150), seed => Assert.Equal(expected, Run(typeof(Twins), program, Options(seed))));
    }

    [Fact]
    public void Without_checks_a_conflict_gives_a_wrong_answer_under_faults()
    {
        var results = Enumerable.Range(0, 50).Select(seed =>
            Run(typeof(Buggy), nameof(Buggy.Increment), new()
            {
                Seed =
                seed,
                SoftFaultRate = 0.3,
                Checks = CheckLevel.None
            }));
        Assert.True(results.Distinct().Count() > 1);
    }

    [Fact]
    public void A_machine_takes_another_call_after_a_bug()
    {
        using var machine = Machine.Simulate();
        Assert.Throws<PpmException>(() => Sample.Of(typeof(Buggy), nameof(Buggy.Scatter))(machine));
        Assert.Equal(34, machine.Run(Ordinary.FibCall(9)));
    }

    private static SimulationOptions Options(int seed) =>
        new()
        {
            Processors = 1 + (seed % 4),
            Seed = seed,
            SoftFaultRate = seed % 3 * 0.03,
            HardFaultRate = seed / 3 % 2 * 0.02
        };

    private static string Refusal(string program, SimulationOptions options) =>
        Assert.Throws<PpmException>(() => Run(typeof(Buggy), program, options)).Message;

    private static string Run(Type programs, string program, SimulationOptions options)
    {
        using var machine = Machine.Simulate(options with { FindsCreationSites = false });
        return new ResultText(Sample.Of(programs, program)(machine)).Show(null);
    }
}
