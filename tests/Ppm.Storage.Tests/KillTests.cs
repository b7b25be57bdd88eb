using Ppm.Storage.Tests.Support;
using Xunit.Abstractions;

namespace Ppm.Storage.Tests;

public sealed class KillTests(ITestOutputHelper output) : FileTest
{
    private readonly Random random = new(1);
    private readonly SortedDictionary<string, int> tally = [];
    private int started;

    private static int Kills => IsDeep ? 1000 : 24;

    private int KillCount =>
        tally.Where(count => count.Key.StartsWith("dying", StringComparison.Ordinal)).Sum(count => count.Value);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Every_counter_is_raised_exactly_once_however_processes_are_killed(int processes)
    {
        for (int job = 0; KillCount < Kills; job++)
        {
            var durability = job % 4 == 3 ? Durability.Process : Durability.Power;
            KillUntilDone(processes, durability);
            using (var machine = Open())
            {
                CounterJob.ToKill.Run(machine, "counters");
                CounterJob.ToKill.Verify(machine);
            }

            AssertHoldsOnly(arrays: 1);
            File.Delete(FilePath);
            Count("jobs verified");
        }

        output.WriteLine(string.Join(", ", tally.Select(count => $"{count.Key}: {count.Value}")));
        Assert.Contains("dying at work", tally.Keys);
        Assert.All(
            IsDeep ? Enum.GetValues<Phase>()[1..] : [], phase => Assert.Contains($"dying in {phase}", tally.Keys));
    }

    [Theory]
    [InlineData(nameof(Phase.Creation))]
    [InlineData(nameof(Phase.Growth))]
    [InlineData(nameof(Phase.Snapshot))]
    [InlineData(nameof(Phase.Recovery))]
    [InlineData(nameof(Phase.Closing))]
    public void A_kill_in_the_middle_of_a_phase_loses_nothing(string phase)
    {
        if (phase == nameof(Phase.Recovery))
        {
            Die(nameof(Phase.Growth));
            Reboot();
        }

        Die(phase);
        using var machine = Open();
        CounterJob.ToKill.Run(machine, "counters");
        CounterJob.ToKill.Verify(machine);

        void Die(string during)
        {
            using Child child = new("counters", FilePath, "2Power", during, "1");
            Assert.True(child.Await($"dying in {during}"));
        }
    }

    [Fact]
    public void A_killed_fill_leaves_no_name_no_run_and_no_space_behind()
    {
        using (Child child = new("fill", FilePath))
        {
            Assert.True(child.Await("filling"));
        }

        using (var machine = Open())
        {
            machine.GetOrCreateArray<long>(
                "half", 100_000, half => Assert.Equal(0, machine.Run(Jobs.FirstCall("fill", half))));
        }

        AssertHoldsOnly(arrays: 1);
    }

    private void KillUntilDone(int processes, Durability durability)
    {
        List<(Child Child, Phase Phase)> lives = [];
        try
        {
            for (bool isDone = false; !isDone && KillCount < Kills;)
            {
                bool isRebooted = lives.Count == 0 && durability == Durability.Power && HasHeader()
                    && random.Next(5) == 0;
                if (isRebooted)
                {
                    Reboot();
                    Count("reboots");
                }

                while (lives.Count < processes)
                {
                    var phase = ChoosePhase(isRebooted);
                    lives.Add((new(
                        "counters",
                        FilePath,
                        $"{1 + (++started % 3)}{durability}",
                        $"{phase}",
                        $"{random.Next(6)}"), phase));
                }

                for (int victims = random.Next(4) == 0 ? processes : 1; victims > 0; victims--)
                {
                    int index = random.Next(lives.Count);
                    using var victim = lives[index].Child;
                    isDone |= !Kill(victim, lives[index].Phase);
                    lives.RemoveAt(index);
                }

                if (HasHeader())
                {
                    AssertSound();
                }
            }
        }
        finally
        {
            lives.ForEach(life => life.Child.Dispose());
        }
    }

    private Phase ChoosePhase(bool isRebooted) =>
        !HasHeader() && random.Next(2) == 0 ? Phase.Creation
        : isRebooted && random.Next(2) == 0 ? Phase.Recovery
        : random.Next(12) switch { 0 => Phase.Growth, 1 or 2 => Phase.Snapshot, 3 => Phase.Closing, _ => Phase.None };

    private bool Kill(Child child, Phase phase)
    {
        bool isEarly = phase == Phase.None && random.Next(5) == 0;
        child.Await(
            phase is Phase.Growth or Phase.Snapshot or Phase.Closing ? "done" : isEarly ? "opening" : "working");
        Thread.Sleep(random.Next(isEarly ? 100 : 25));
        bool isKilled = child.Kill();
        Assert.All(child.Lines, line => Assert.Matches("^(opening|working|done|dying in .*)$", line));
        if (isKilled)
        {
            Count(child.Lines.Find(line => line.StartsWith("dying", StringComparison.Ordinal))
                ?? (child.Lines.Contains("working") ? "dying at work" : "dying before work"));
        }

        return isKilled;
    }

    private bool HasHeader() => File.Exists(FilePath) && FileLength > 0;

    private void Count(string what) => tally[what] = tally.GetValueOrDefault(what) + 1;
}
