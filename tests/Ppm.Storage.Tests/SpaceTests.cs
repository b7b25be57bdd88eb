using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests;

public sealed class SpaceTests : FileTest
{
    private const long MiB = 1 << 20;

    [Fact]
    public void Forks_commits_and_scratch_take_bounded_space()
    {
        using var machine = Machine.Open(FilePath, new() { MaxBytes = 64 * MiB, Processors = 2 });

        Assert.Equal(5_702_887, machine.Run(Jobs.FibCall(34)));
        Assert.Equal(4_999_999_950_000_000, machine.Run(Jobs.CommitsCall(100_000_000)));
        Assert.Equal(4_498_500, machine.Run(Jobs.UseScratchCall(3000, MiB)));
        Assert.InRange(FileLength, 0, 8 * MiB);
    }

    [Fact]
    public void Many_runs_and_arrays_leave_the_file_as_long_as_the_first()
    {
        using var machine = Open();
        machine.Run(Jobs.UseScratchCall(1, MiB));
        long length = FileLength;
        for (int run = 0; run < 2000; run++)
        {
            Assert.Equal(55, machine.Run(Jobs.FibCall(10)));
            machine.Free(machine.CreateArray<long>(1000));
        }

        Assert.Equal(length, FileLength);
        AssertHoldsOnly(arrays: 0);
    }

    [Theory]
    [InlineData(1, 1 << 10)]
    [InlineData(32, 64 << 10)]
    public void Large_arrays_do_not_lie_almost_a_power_of_two_apart(int mebibytes, int leastGap)
    {
        using var machine = Open();
        long length = mebibytes * MiB;
        PArray<byte> first = machine.CreateArray<byte>(length), second = machine.CreateArray<byte>(length);

        long gap = second.Handle.Address - first.Handle.Address - length;
        Assert.InRange(gap, leastGap, length / 100);
        Assert.InRange(gap % 4096, 512, 4096 - 512);
        AssertSound();
    }

    [Theory]
    [InlineData(Durability.Power, 7)]
    [InlineData(Durability.Process, 15)]
    public void MaxBytes_bounds_the_file_and_a_larger_one_lets_the_run_resume(
        Durability durability, int mebibytesThatFit)
    {
        MachineOptions options = new() { MaxBytes = 16 * MiB, Durability = durability, Processors = 2 };
        using (var machine = Machine.Open(FilePath, options))
        {
            for (int array = 0; array < mebibytesThatFit; array++)
            {
                machine.GetOrCreateArray<byte>($"{array}", MiB, bytes => bytes.Write().Fill((byte)array));
                machine.RunOnce($"{array}", Jobs.FibCall(array));
            }

            Assert.Contains(
                "MaxBytes", Assert.Throws<PpmException>(() => machine.GetOrCreateArray<byte>("more", MiB)).Message);
            Assert.Contains(
                "MaxBytes", Assert.Throws<PpmException>(() => machine.Run(Jobs.UseScratchCall(3, MiB))).Message);
        }

        Assert.InRange(FileLength, 0, 16 * MiB);
        Reboot();
        using var larger = Machine.Open(FilePath, options with { MaxBytes = 32 * MiB });
        Assert.Equal(3, larger.Run(Jobs.UseScratchCall(3, MiB)));
        Assert.All(Enumerable.Range(0, mebibytesThatFit), array =>
            Assert.False(larger.GetOrCreateArray<byte>($"{array}", MiB).Read().ContainsAnyExcept((byte)array)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_handler_in_persistent_code_cannot_swallow_a_full_memory(bool isScratch)
    {
        var call = Jobs.TakeOrGiveUpCall(4 * MiB, isScratch);
        using (var machine = Machine.Open(FilePath, new() { MaxBytes = 2 * MiB, Processors = 2 }))
        {
            Assert.Contains("MaxBytes", Assert.Throws<PpmException>(() => machine.Run(call)).Message);
        }

        using var larger = Open();
        Assert.Equal(4 * MiB, larger.Run(call));
    }

    [Fact]
    public void A_full_disk_is_refused_and_the_run_resumes_once_there_is_room()
    {
        using (Machine machine = new(new FileEngine(() => new SmallDisk(FilePath, 2 * MiB), new() { Processors = 2 })))
        {
            Assert.Contains(
                "disk is full", Assert.Throws<PpmException>(() => machine.Run(Jobs.UseScratchCall(3, MiB))).Message);
        }

        using var later = Open();
        Assert.Equal(3, later.Run(Jobs.UseScratchCall(3, MiB)));
    }

    [Fact]
    public void An_array_larger_than_the_disk_is_refused_without_filling_it()
    {
        using var machine = Machine.Open(FilePath, new() { MaxBytes = long.MaxValue });
        long bytes = Math.Min(new DriveInfo(Folder).TotalSize, 512L << 30);
        Assert.Contains("full", Assert.Throws<PpmException>(() => machine.CreateArray<byte>(bytes)).Message);
        Assert.InRange(FileLength, 0, MiB);
    }

    [Fact]
    public void The_systems_limit_on_file_length_is_a_refusal_and_not_a_signal()
    {
        using var child = Child.AfterShellCommand("ulimit -f 20000", "grow", FilePath);
        Assert.True(child.Await("done"));
        Assert.Equal("42", child.Lines[0]);
        Assert.Contains("the system allows", child.Lines[1]);
    }

    [Theory]
    [InlineData(16 * MiB)]
    [InlineData(4096 * MiB)]
    public void Runaway_recursion_is_refused_and_can_be_abandoned(long maxBytes)
    {
        using var machine = Machine.Open(FilePath, new() { MaxBytes = maxBytes, Durability = Durability.Process });
        Assert.Matches(
            "recursion.*Abandon", Assert.Throws<PpmException>(() => machine.Run(Jobs.RunawayCall(0))).Message);
        machine.Abandon();
        Assert.Equal(55, machine.Run(Jobs.FibCall(10)));
    }

    [Fact]
    public void An_array_may_have_more_than_2_to_the_31_elements()
    {
        const long Length = (1L << 31) + 10;
        using (var machine = Open())
        {
            machine.GetOrCreateArray<byte>("huge", Length).Set(Length - 1, 7);
        }

        using var reopened = Open();
        var huge = reopened.GetOrCreateArray<byte>("huge", Length);
        Assert.Equal([0, 7], huge.Slice(Length - 2, 2).ToArray());
        reopened.Delete("huge");
        Assert.Equal(0, reopened.CreateArray<byte>(Length)[Length - 1]);
    }

    private sealed class SmallDisk(string path, long room) : Disk(path, FileAccess.ReadWrite)
    {
        public override bool TryReserve(long offset, long bytes) =>
            offset + bytes <= room && base.TryReserve(offset, bytes);
    }
}
