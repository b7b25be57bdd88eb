using System.Collections.Concurrent;
using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests;

public sealed class SharingTests : FileTest
{
    [Fact]
    public async Task A_paused_process_keeps_its_capsule_and_all_who_share_the_run_get_its_result()
    {
        ConcurrentBag<long> visited = [];
        using var hook = Jobs.OnVisit("held", visited.Add);
        using var child = Hold();
        child.Signal("STOP");
        using var machine = Machine.Open(FilePath, new() { Processors = 2, SnapshotInterval = TimeSpan.Zero });
        var run = Start(() => machine.Run(Jobs.VisitAllCall("held", 16)));
        Await(() => visited.Count == 15);
        await Task.Delay(500);
        Assert.False(run.IsCompleted);

        child.Signal("CONT");
        child.GoOn();

        Assert.Equal(120, await run);
        Assert.True(child.Await("120"));
        Assert.DoesNotContain(0, visited);
        Assert.Equal(0, machine.LastRun.HardFaults);
    }

    [Fact]
    public async Task A_killed_process_is_adopted_by_a_survivor()
    {
        ConcurrentBag<long> visited = [];
        using var hook = Jobs.OnVisit("held", visited.Add);
        using var child = Hold();
        using var machine = Open(processors: 1);
        var run = Start(() => machine.Run(Jobs.VisitAllCall("held", 16)));
        Await(() => visited.Count == 15);

        // A lock of the process, and not of the opening, would go with this close.
        await File.ReadAllBytesAsync(FilePath);
        Assert.Equal(2, RunTool("inspect", FilePath).Output.Split(": live").Length - 1);
        child.Kill();

        Assert.Equal(120, await run);
        Assert.Equal(16, visited.Count);
        Assert.Equal(1, machine.LastRun.HardFaults);
    }

    [Fact]
    public void A_copy_of_a_killed_job_resumes_with_nothing_lost_and_a_refusal_leaves_it_untouched()
    {
        Hold().Dispose();
        File.Copy(FilePath, FilePath + ".copy");
        AssertRefused(machine => machine.Run(Jobs.FibCall(3)));
        using var copy = Machine.Open(FilePath + ".copy");

        Assert.Contains("A copy", AssertRefused());
        Assert.Equal(120, copy.Run(Jobs.VisitAllCall("held", 16)));
        Assert.Equal(1, copy.LastRun.HardFaults);
    }

    [Fact]
    public void A_run_that_another_process_works_on_cannot_be_abandoned_or_replaced()
    {
        using var child = Hold();
        using var machine = Open();
        Assert.Contains("another machine", Assert.Throws<PpmException>(machine.Abandon).Message);
        Assert.Throws<PpmException>(() => machine.Run(Jobs.FibCall(3)));
        child.GoOn();
        Assert.True(child.Await("120"));
    }

    [Fact]
    public void The_space_of_a_run_whose_last_sharer_has_died_is_freed_by_asking_for_its_result()
    {
        using var machine = Open();
        using (Disk sharer = new(FilePath, FileAccess.ReadWrite))
        {
            using var hook = Jobs.OnVisit(FilePath, _ => sharer.Locks.Share(LockByte.InRun));
            machine.RunOnce("greeting", Jobs.GreetCall(FilePath, "all"));
        }

        Assert.Equal("Hello, all", machine.RunOnce("greeting", Jobs.GreetCall(FilePath, "all")));
        AssertHoldsOnly(arrays: 0);
    }

    [Fact]
    public void A_newcomer_leaves_the_fill_and_the_scratch_of_a_live_process_alone()
    {
        using Child child = new("fill", FilePath);
        Assert.True(child.Await("filling"));
        using var machine = Open();
        machine.GetOrCreateArray<long>("other", 90_000, other => other.Write().Fill(7));
        child.GoOn();

        Assert.True(child.Await("kept 1"));
        Assert.Equal(1, machine.GetOrCreateArray<long>("half", 100_000)[0]);
    }

    [Fact]
    public void A_process_that_wants_no_snapshots_leaves_room_for_those_of_another()
    {
        using Child child = new("grow-later", FilePath);
        Assert.True(child.Await("waiting"));
        using (var machine = Open())
        {
            machine.GetOrCreateArray<int>("first", 1);
            child.GoOn();
            Assert.True(child.Await("done"));
            machine.RunOnce("fib", Jobs.FibCall(10));
        }

        Reboot();
        using var reopened = Open();
        Assert.Equal(7, reopened.GetOrCreateArray<byte>("large", 4 << 20)[(4 << 20) - 1]);
    }

    [Fact]
    public async Task A_process_with_nothing_to_do_sleeps()
    {
        using var first = Hold();
        using Child second = new("hold", FilePath);
        Await(() => RunTool("inspect", FilePath).Output.Contains("Processor 1: live, idle"));
        await Task.Delay(500);

        var before = second.ProcessorTime;
        await Task.Delay(1000);

        Assert.InRange(second.ProcessorTime - before, TimeSpan.Zero, TimeSpan.FromMilliseconds(200));
    }

    [Fact]
    public async Task Machines_that_run_one_program_together_do_each_step_once()
    {
        CounterJob job = new(Rounds: 40, Counters: 100, Raises: 5, ScratchBytes: 20_000);
        File.CreateSymbolicLink(FilePath + ".link", FilePath);
        await Task.WhenAll(Enumerable.Range(0, 4).Select(index => Start(() =>
        {
            MachineOptions options = new()
            {
                Processors = 1 + (index % 2),
                Durability = (Durability)(index / 2),
                SnapshotInterval = TimeSpan.Zero
            };
            using var machine = Machine.Open(index == 0 ? FilePath + ".link" : FilePath, options);
            job.Run(machine, FilePath);
            job.Verify(machine);
            return 0;
        })));

        AssertHoldsOnly(arrays: 1);
    }

    private Child Hold()
    {
        Child child = new("hold", FilePath);
        Assert.True(child.Await("holding"));
        return child;
    }
}
