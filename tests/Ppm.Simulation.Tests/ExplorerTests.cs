namespace Ppm.Simulation.Tests;

public class ExplorerTests
{
    private static readonly ExploreOptions Small = new()
    {
        MaxSoftFaults = 1,
        MaxSwitches = Tier.IsDeep ? 3 : 1,
        MaxSteps = long.MaxValue,
        RandomRuns = 50,
        TimeLimit = Timeout.InfiniteTimeSpan,
    };

    public static TheoryData<string> TwinNames => Sample.NamesIn(typeof(Twins));

    [Theory]
    [InlineData(nameof(Buggy.Increment), "increment")]
    [InlineData(nameof(Buggy.IncrementThroughSpan), "span increment")]
    [InlineData(nameof(Buggy.Claim), "cas")]
    [InlineData(nameof(Buggy.LoseUpdate), "lost update")]
    [InlineData(nameof(Buggy.Scatter), "scatter")]
    [InlineData(nameof(Buggy.IncrementInCommitMethod), "commit")]
    public void By_default_a_bug_is_found_told_with_its_lines_and_replayed(string program, string marker)
    {
        var result = FaultExplorer.Explore(Sample.Of(typeof(Buggy), program));
        Sample.AssertNamesLines(marker, result.ToString());
        AssertReplays(Sample.Of(typeof(Buggy), program), result);
    }

    [Theory]
    [InlineData(nameof(Buggy.Increment), "1 soft fault, 0 hard faults and 0 switches")]
    [InlineData(nameof(Buggy.IncrementThroughSpan), "1 soft fault, 0 hard faults and 0 switches")]
    [InlineData(nameof(Buggy.Claim), "1 soft fault, 0 hard faults and 0 switches")]
    [InlineData(nameof(Buggy.LoseUpdate), "0 soft faults, 0 hard faults and 1 switch")]
    [InlineData(nameof(Buggy.LosePlainUpdate), "0 soft faults, 0 hard faults and 1 switch")]
    [InlineData(nameof(Buggy.Scatter), "0 soft faults, 0 hard faults and 1 switch")]
    public void Without_checks_a_bug_shows_as_a_wrong_result(string program, string tally)
    {
        var result = FaultExplorer.Explore(Sample.Of(typeof(Buggy), program), Small with { Checks = CheckLevel.None });
        Assert.Contains(tally, result.ToString());
        Assert.Contains("The scenario returns", result.ToString());
        AssertReplays(Sample.Of(typeof(Buggy), program), result);
    }

    [Theory]
    [MemberData(nameof(TwinNames))]
    public void A_correct_twin_passes(string program)
    {
        var result = FaultExplorer.Explore(Sample.Of(typeof(Twins), program), Small);
        Assert.True(result is { Passed: true, IsExhaustive: true, Replay: null, Timeline: null }, result.ToString());
    }

    [Fact]
    public void A_hang_is_a_failure()
    {
        var result = FaultExplorer.Explore(Sample.Of(typeof(Buggy), nameof(Buggy.IncrementUnderLock)), Small);
        Assert.StartsWith("Failed with 0 soft faults, 1 hard fault and 0 switches.", result.ToString());
        Assert.StartsWith("The run does not end", result.Exception!.Message);
    }

    [Fact]
    public void A_random_failure_is_shrunk_to_what_it_needs()
    {
        var scenario = new Scenario(
            Sample.Of(typeof(Buggy), nameof(Buggy.LoseUpdate)), new() { Checks = CheckLevel.None });
        var plain = new Script([], Director.LongestRun);
        var expected = scenario.Run(plain);
        var trials = new Trials(scenario, expected, plain.Step, new(Small));
        var failures = Enumerable.Range(0, 3000)
            .Select(seed => new RandomWalk((ulong)seed, new(1, 1, 1), plain.Step, trials.MaxSteps))
            .Where(walk => trials.Fails(walk) && walk.Taken.Count > 10)
            .Take(10)
            .ToList();
        Assert.Equal(10, failures.Count);
        Assert.All(failures, walk => Assert.Single(Shrinker.Shrink(trials, walk.Taken, Small)));
    }

    [Fact]
    public void A_later_call_of_a_scenario_is_explored_too()
    {
        var result = FaultExplorer.Explore(
            machine =>
            {
                var a = machine.CreateArray<long>(16);
                machine.Run(Twins.ScatterCall(a));
                machine.Run(Buggy.LoseUpdateCall(a));
                return a;
            },
            Small with { Checks = CheckLevel.None, MaxSoftFaults = 0, MaxHardFaults = 0, RandomRuns = 0 });
        Assert.Contains("1 switch.", result.ToString());
    }

    [Fact]
    public void An_effect_outside_the_machine_is_seen_to_repeat()
    {
        var result = FaultExplorer.Explore(Effects.CountLetters, Small);
        Assert.Contains("returns 2, but 1 without faults", result.ToString());
    }

    [Fact]
    public void Results_are_compared_by_their_contents()
    {
        var result = FaultExplorer.Explore(
            machine =>
            {
                var a = machine.CreateArray<long>(4);
                machine.Run(Twins.IncrementCall(a));
                return new
                {
                    Copy = a.ToArray(),
                    Rows = a.AsMatrix(2, 2),
                    Cell = a.Cell(3),
                    Sums = new List<double> { 0.1 },
                };
            },
            Small);
        Assert.True(result.Passed, result.ToString());
        Assert.Equal(
            "{[1, 2], (\"a\"\"\", null)}",
            new ResultText(new { A = new[] { 1, 2 }, B = ("a\"", (int?)null) }).Show(null));
    }

    [Fact]
    public void A_scenario_that_keeps_state_is_told_so()
    {
        int calls = 0;
        var result = FaultExplorer.Explore(machine => machine.Run(Ordinary.FibCall(calls++ + 2)));
        Assert.False(result.Passed);
        Assert.Contains("keep no state", result.ToString());
    }

    [Fact]
    public void A_read_of_fresh_scratch_is_a_failure()
    {
        Func<Machine, object> scenario = machine => machine.Run(Effects.ReadFreshScratchCall());
        var result = FaultExplorer.Explore(scenario);
        Assert.Contains("must write scratch before reading it", result.ToString());
        AssertReplays(scenario, result);
    }

    [Fact]
    public void A_search_that_is_cut_short_says_so_and_repeats_itself()
    {
        var options = Small with { MaxSteps = 100_000 };
        var result = FaultExplorer.Explore(machine => machine.Run(Ordinary.FibCall(8)), options);
        Assert.True(result is { Passed: true, IsExhaustive: false });
        Assert.Contains("not exhaustive: it stopped at ExploreOptions.MaxSteps", result.Coverage);
        Assert.Equal(result, FaultExplorer.Explore(machine => machine.Run(Ordinary.FibCall(8)), options));
    }

    [Fact]
    public void A_replay_passes_once_the_bug_is_fixed()
    {
        var failure = FaultExplorer.Explore(
            Sample.Of(typeof(Buggy), nameof(Buggy.Increment)),
            Small with { Checks = CheckLevel.None, Seed = -5, BlockBytes = 16 });
        Assert.True(FaultExplorer.Replay(Sample.Of(typeof(Twins), nameof(Twins.Increment)), failure.Replay!).Passed);
    }

    [Theory]
    [InlineData("")]
    [InlineData("p2")]
    [InlineData("p0:")]
    [InlineData("p9:")]
    [InlineData("p2,b7:")]
    [InlineData("p2,x1:")]
    [InlineData("p2:-1r")]
    [InlineData("p2:3p9v0")]
    [InlineData("p2:99999999999999999999r")]
    public void A_text_that_is_no_replay_string_is_refused(string replay) =>
        Assert.Throws<ArgumentException>(nameof(replay), () => FaultExplorer.Replay(_ => 0, replay));

    [Fact]
    public void Options_outside_their_range_are_refused()
    {
        ExploreOptions[] invalid =
        [
            new() { Processors = 9 }, new() { MaxSoftFaults = 8 }, new() { MaxHardFaults = -1 },
            new() { MaxSwitches = -1 },
            new() { RandomRuns = -1 }, new() { MaxSteps = 0 }, new() { TimeLimit = TimeSpan.Zero },
            new() { BlockBytes = 24 },
        ];
        Assert.All(invalid, options =>
            Assert.Throws<ArgumentOutOfRangeException>(() => FaultExplorer.Explore(_ => 0, options)));
    }

    private static void AssertReplays(Func<Machine, object> scenario, ExplorationResult failure)
    {
        Assert.False(failure.Passed);
        Assert.Contains("\"traceEvents\"", failure.Timeline!.ToChromeTrace());
        var replayed = FaultExplorer.Replay(scenario, failure.Replay!);
        Assert.Equal((failure.Replay, failure.Story), (replayed.Replay, replayed.Story));
    }
}
