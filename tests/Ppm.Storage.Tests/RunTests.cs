using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Globalization;
using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests;

public sealed class RunTests : FileTest
{
    [Theory]
    [InlineData(4, 1)]
    [InlineData(1, 4)]
    public void A_cancelled_run_resumes_in_a_moved_file_with_other_processors_and_repeats_nothing(int before, int after)
    {
        using CancellationTokenSource cancel = new();
        ConcurrentBag<long> visited = [];
        using var hook = Jobs.OnVisit(FilePath, index =>
        {
            // Only the first call of Cancel waits until the processors have been told.
            lock (visited)
            {
                visited.Add(index);
                if (visited.Count == 300)
                {
                    cancel.Cancel();
                }
            }
        });
        using (var machine = Open(before))
        {
            var stop = Assert.Throws<OperationCanceledException>(
                () => machine.Run(Jobs.VisitAllCall(FilePath, 1000), cancel.Token));
            Assert.Equal(cancel.Token, stop.CancellationToken);
            Assert.InRange(visited.Count, 300, 300 + before);
        }

        File.Move(FilePath, FilePath + ".moved");
        using var resumed = Machine.Open(FilePath + ".moved", new() { Processors = after });

        Assert.Equal(499_500, resumed.Run(Jobs.VisitAllCall(FilePath, 1000)));
        Assert.Equal(Enumerable.Range(0, 1000).Select(index => (long)index), visited.Order());
        Assert.Equal(0, resumed.LastRun.HardFaults);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void One_call_resumes_a_run_whose_branches_have_all_thrown(int processors)
    {
        using var machine = Open(processors);
        for (int trial = 0; trial < 20; trial++)
        {
            using CountdownEvent throwing = new(2);
            using (Jobs.OnVisit(FilePath, index =>
            {
                // The first visit waits for that of a thief.
                _ = index is 0 or 32 && throwing.Signal();
                throwing.Wait(TimeSpan.FromMilliseconds(200));
                throw new TimeoutException($"{index}");
            }))
            {
                var failure = Assert.Throws<TimeoutException>(() => machine.Run(Jobs.VisitAllCall(FilePath, 64)));
                Assert.Equal("0", failure.Message);
            }

            Assert.Equal(2016, machine.Run(Jobs.VisitAllCall(FilePath, 64)));
        }
    }

    [Fact]
    public void A_token_that_is_already_cancelled_starts_nothing()
    {
        using var machine = Open();
        Assert.Throws<OperationCanceledException>(() => machine.Run(Jobs.FibCall(5), new(canceled: true)));
        Assert.Equal(8, machine.Run(Jobs.FibCall(6)));
    }

    [Fact]
    public void Run_starts_a_finished_call_again_and_RunOnce_does_not()
    {
        int visits = 0;
        using var hook = Jobs.OnVisit(FilePath, _ => visits++);
        for (int opening = 0; opening < 2; opening++)
        {
            using var machine = Open();
            Assert.Equal("Hello, all", machine.Run(Jobs.GreetCall(FilePath, "all")));
            Assert.Equal("Hello, all", machine.RunOnce("greeting", Jobs.GreetCall(FilePath, "all")));
        }

        Assert.Equal(3, visits);
        Assert.Contains(
            "holds the result of",
            AssertRefused(machine => machine.RunOnce("greeting", Jobs.GreetCall(FilePath, "you"))));
        using var last = Open();
        Assert.True(last.Delete("greeting"));
        Assert.Equal("Hello, you", last.RunOnce("greeting", Jobs.GreetCall(FilePath, "you")));
    }

    [Fact]
    public void Another_call_is_refused_with_both_named_until_the_run_is_abandoned()
    {
        using (var machine = Open())
        {
            Suspend(() => machine.RunOnce("a", Jobs.GreetCall(FilePath, "first")));
        }

        Assert.Matches(
            "first.*unfinished.*second", AssertRefused(machine => machine.Run(Jobs.GreetCall(FilePath, "second"))));
        Assert.Matches("Greet.*unfinished.*Fib", AssertRefused(machine => machine.Run(Jobs.FibCall(3))));
        Assert.Matches(
            "\"a\".*\"b\"", AssertRefused(machine => machine.RunOnce("b", Jobs.GreetCall(FilePath, "first"))));
        using var last = Open();
        last.Abandon();
        AssertHoldsOnly(arrays: 0);
        Assert.Equal(2, last.Run(Jobs.FibCall(3)));
    }

    [Fact]
    public void A_named_run_that_is_finished_without_its_name_is_still_remembered()
    {
        using var machine = Open();
        Suspend(() => machine.RunOnce("once", Jobs.GreetCall(FilePath, "all")));
        machine.Run(Jobs.GreetCall(FilePath, "all"));

        Assert.Equal("Hello, all", machine.RunOnce("once", Jobs.GreetCall(FilePath, "all")));
        Assert.Equal(0, machine.LastRun.Capsules);
    }

    [Fact]
    public void An_array_made_anew_at_each_start_is_pointed_to_GetOrCreateArray()
    {
        using var machine = Open();
        Suspend(() => machine.Run(Jobs.FirstCall(FilePath, machine.CreateArray<long>(4))));
        var refusal = Assert.Throws<PpmException>(
            () => machine.Run(Jobs.FirstCall(FilePath, machine.CreateArray<long>(4))));
        Assert.Contains("GetOrCreateArray", refusal.Message);
    }

    [Fact]
    public void Wrong_arguments_leave_no_run_behind()
    {
        using var machine = Open();
        Assert.Throws<ArgumentException>(() => machine.Run(Jobs.GreetCall(FilePath, "")));
        Assert.Equal("Hello, all", machine.Run(Jobs.GreetCall(FilePath, "all")));
    }

    [Fact]
    public void A_result_that_no_caller_has_been_given_waits_for_its_call()
    {
        // There is no room to remember the result, so the run is cut short between its last capsule and its return.
        int visits = 0;
        using var hook = Jobs.OnVisit(FilePath, _ => visits++);
        var call = Jobs.GreetCall(FilePath, new string('x', 60_000));
        long maxBytes = 0;
        do
        {
            using var machine = Machine.Open(FilePath, new() { Processors = 1, MaxBytes = maxBytes += 64 << 10 });
            Assert.Contains("MaxBytes", Assert.Throws<PpmException>(() => machine.RunOnce("long", call)).Message);
        }
        while (!RunTool("inspect", FilePath, "--json").Output.Contains("\"state\": \"finished\""));

        AssertRefused(machine => machine.Run(Jobs.FibCall(3)));
        using var last = Open();
        Assert.Equal(60_007, last.Run(call).Length);
        Assert.Equal(1, visits);
    }

    [Fact]
    public void Every_processor_has_the_callers_culture()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = culture;
        using Barrier both = new(2);
        using var hook = Jobs.OnVisit(FilePath, _ =>
        {
            both.SignalAndWait();
            Assert.Equal("0,5", $"{0.5}");
        });
        using var machine = Open();

        Assert.Equal(1, machine.Run(Jobs.VisitAllCall(FilePath, 2)));
    }

    [Fact]
    public void Progress_and_counters_are_published_while_the_run_goes_on()
    {
        ConcurrentDictionary<string, long> counted = [];
        using MeterListener listener =
            new() { InstrumentPublished = (instrument, self) => self.EnableMeasurementEvents(instrument) };
        listener.SetMeasurementEventCallback<long>((instrument, value, _, _) =>
            counted.AddOrUpdate($"{instrument.Meter.Name}/{instrument.Name}", value, (_, sum) => sum + value));
        listener.Start();
        ConcurrentQueue<RunReport> reports = [];
        using var machine = Machine.Open(FilePath, new() { Processors = 2, Progress = new Reporter(reports.Enqueue) });
        using var hook = Jobs.OnVisit(
            FilePath, index => Await(() => index > 0 || reports.Any(report => report.Steals > 0)));

        machine.RunOnce("all", Jobs.VisitAllCall(FilePath, 64));

        Assert.InRange(reports.First().Capsules, 1, machine.LastRun.Capsules - 1);
        Assert.Equal(machine.LastRun, reports.Last());
        Assert.True(counted["Ppm/ppm.capsules"] >= machine.LastRun.Capsules);
        Assert.True(counted["Ppm/ppm.steals"] >= machine.LastRun.Steals);
        Assert.True(counted["Ppm/ppm.snapshots"] >= 1);
    }

    [Fact]
    public void A_progress_handler_that_uses_the_machine_gets_an_error_and_no_deadlock()
    {
        Machine? watched = null;
        bool isReported = false;
        Reporter progress = new(_ =>
        {
            Volatile.Write(ref isReported, true);
            watched?.GetOrCreateArray<int>("count", 1);
        });
        using var machine = watched = Machine.Open(FilePath, new() { Progress = progress });
        using var hook = Jobs.OnVisit(FilePath, _ => Await(() => Volatile.Read(ref isReported)));
        var call = Jobs.VisitAllCall(FilePath, 4);

        Assert.Contains("progress handler", Assert.Throws<InvalidOperationException>(() => machine.Run(call)).Message);
        watched = null;
        Assert.Equal(6, machine.Run(call));
    }

    [Fact]
    public void A_freed_array_or_a_slice_of_one_starts_no_run()
    {
        using var machine = Open();
        var (first, middle, last) =
            (machine.CreateArray<long>(99), machine.CreateArray<long>(99), machine.CreateArray<long>(9999));
        machine.Free(first);
        machine.Free(last);
        var reused = machine.CreateArray<long>(99);
        Assert.Equal(first.Handle.Address, reused.Handle.Address);

        Assert.All([first, first.Slice(9, 1), last, last.Slice(9998, 1)], stale =>
            Assert.Contains(
                "freed", Assert.Throws<PpmException>(() => machine.Run(Jobs.FirstCall(FilePath, stale))).Message));
        Assert.All([reused, reused.Slice(8, 1), middle.Slice(98, 1)], live =>
            Assert.Equal(0, machine.Run(Jobs.FirstCall(FilePath, live))));
    }

    [Fact]
    public void A_snapshot_waits_for_a_long_capsule_that_holds_nobody_up()
    {
        using var machine = Machine.Open(
            FilePath, new() { Processors = 2, SnapshotInterval = TimeSpan.FromSeconds(1) });
        using Disk disk = new(FilePath, FileAccess.Read);
        using var hook = Jobs.OnVisit(FilePath, index =>
        {
            if (index == 0)
            {
                Await(() => disk.Locks.IsHeldByOthers(LockByte.Pause));
                Thread.Sleep(300);
                Assert.True(disk.Locks.IsHeldByOthers(LockByte.Pause));
            }
            else
            {
                Await(() => FileHeader.Read(disk, isLocked: false).Snapshot.Length > 0);
            }
        });

        machine.Run(Jobs.VisitInTurnCall(FilePath, 2));
    }

    [Fact]
    public void Wrong_options_are_refused_before_a_file_is_made()
    {
        MachineOptions[] wrong =
        [
            new() { Processors = 0 }, new() { Processors = 1025 }, new() { MaxBytes = 0 },
            new() { Durability = (Durability)2 }, new() { SnapshotInterval = TimeSpan.FromTicks(-1) },
        ];
        Assert.All(wrong, options => Assert.Throws<ArgumentOutOfRangeException>(() => Machine.Open(FilePath, options)));
        Assert.False(File.Exists(FilePath));
    }

    private sealed class Reporter(Action<RunReport> report) : IProgress<RunReport>
    {
        public void Report(RunReport value) => report(value);
    }
}
