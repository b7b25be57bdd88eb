namespace Ppm.Tests;

public partial class TestAndSetTests
{
    [Fact]
    public void Exactly_one_claimant_wins() =>
        Trial.Repeat(200, trial => Contend(trial.Machine, trial.Random.Next(1, 9)));

    [Fact]
    public void The_explorer_finds_no_history_with_another_number_of_winners()
    {
        var options = new ExploreOptions { MaxSteps = 1_000_000, TimeLimit = Timeout.InfiniteTimeSpan };
        var result = FaultExplorer.Explore(machine => Contend(machine, 2), options);
        Assert.True(result.Passed, result.ToString());
    }

    private static int Contend(Machine machine, int claimants)
    {
        var (cell, won) = (machine.CreateCell(0L), machine.CreateArray<bool>(claimants));
        machine.Run(ClaimCall(cell, won));
        Assert.True(won[cell.Value - 1]);
        int winners = won.Count(flag => flag);
        Assert.Equal(1, winners);
        return winners;
    }

    [Persistent]
    private static void Claim(PCell<long> cell, PArray<bool> won) =>
        Fork.For(0, won.Length, i => { won[i] = Algorithms.TestAndSet(cell, i + 1); });
}
