using System.Text;
using Ppm.Memory;
using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests;

public sealed class DamageTests : FileTest
{
    [Fact]
    public void A_new_file_is_for_its_owner_only()
    {
        Open().Dispose();
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(FilePath));
    }

    [Theory]
    [InlineData("missing/job.ppm")]
    [InlineData(".")]
    [InlineData("file/job.ppm")]
    public void A_path_that_cannot_be_opened_is_named(string path)
    {
        File.WriteAllText(Path.Join(Folder, "file"), "");
        Assert.Contains(Folder, Assert.Throws<PpmException>(() => Machine.Open(Path.Join(Folder, path))).Message);
    }

    [Fact]
    public void A_file_without_permission_is_refused()
    {
        Open().Dispose();
        File.SetUnixFileMode(FilePath, UnixFileMode.UserRead);

        // The superuser is subject to permissions only once it has given up its capabilities.
        string asUser = Environment.IsPrivilegedProcess ? "set -- setpriv --bounding-set=-all \"$@\"" : ":";
        using var child = Child.AfterShellCommand(asUser, "hold", FilePath);
        Assert.False(child.Await("holding"));
        Assert.Contains("permissions", child.Lines[0]);
    }

    [Theory]
    [InlineData(1, 'x')]
    [InlineData(4096, '\0')]
    [InlineData(100_000, 'x')]
    public void A_foreign_file_is_refused(int length, char content)
    {
        File.WriteAllText(FilePath, new(content, length));
        Assert.Contains("not a Ppm file", AssertRefused());
    }

    [Theory]
    [InlineData("\r\n", "\n")]
    [InlineData("\n", "\r\n")]
    [InlineData("\u0089", "\u00C2\u0089")]
    public void A_file_that_was_transferred_as_text_is_refused(string bytes, string replacement)
    {
        string file = Encoding.Latin1.GetString(WriteUnfinishedRun(Durability.Power));
        File.WriteAllBytes(
            FilePath, Encoding.Latin1.GetBytes(file.Replace(bytes, replacement, StringComparison.Ordinal)));
        Assert.Contains("first bytes are damaged", AssertRefused());
        Assert.Contains("first bytes are damaged", RunTool("inspect", FilePath).Error);
    }

    [Fact]
    public void A_newer_file_is_refused()
    {
        Open().Dispose();
        ChangeHeader((disk, header) => header.Write(disk, format: 2));
        Assert.Matches("format 2.*newer", AssertRefused());
    }

    [Theory]
    [InlineData(Durability.Power)]
    [InlineData(Durability.Process)]
    public void A_truncated_file_is_refused_and_an_extended_one_works(Durability durability)
    {
        byte[] file = WriteUnfinishedRun(durability);
        foreach (int length in new[] { 1, 8, 100, 4095, 4096, 20_000, file.Length / 2, file.Length - 1 })
        {
            File.WriteAllBytes(FilePath, file[..length]);
            Assert.Contains("truncated", AssertRefused());
        }

        File.WriteAllBytes(FilePath, [.. file, .. Enumerable.Repeat((byte)0xFF, 1 << 20)]);
        using var machine = Open();
        Assert.Equal(28, machine.Run(Jobs.VisitAllCall(FilePath, 8)));
        Assert.False(machine.CreateArray<byte>(1 << 20).Read().ContainsAnyExcept((byte)0));
    }

    [Fact]
    public void A_changed_bit_in_the_header_or_the_memory_of_a_closed_file_is_refused()
    {
        byte[] file = WriteUnfinishedRun(Durability.Process);
        foreach (int offset in Enumerable.Range(0, 130).Concat(Enumerable.Range(1, 60).Select(step => step * 1021)))
        {
            file[offset] ^= (byte)(1 << (offset % 8));
            File.WriteAllBytes(FilePath, file);
            Assert.Contains("damaged", AssertRefused());
            file[offset] ^= (byte)(1 << (offset % 8));
        }
    }

    [Fact]
    public void A_damaged_snapshot_is_refused_after_a_reboot()
    {
        WriteUnfinishedRun(Durability.Power);
        ChangeHeader((disk, header) => disk.Write(header.Snapshot.End - 1, [1]));
        Assert.Contains("snapshot does not match", RunTool("check", FilePath).Error);
        Reboot();
        Assert.Contains("snapshot does not match", AssertRefused());
    }

    [Fact]
    public void Whatever_a_killed_jobs_words_hold_the_process_survives()
    {
        byte[] file = WriteUnfinishedRun(Durability.Process);
        Random random = new(1);
        var used = Enumerable.Range(FileHeader.Bytes / 8, (file.Length - FileHeader.Bytes) / 8)
            .Where(word => BitConverter.ToInt64(file, word * 8) != 0).ToArray();
        int refusals = 0;
        for (int trial = 0; trial < (IsDeep ? 10_000 : 250); trial++)
        {
            int offset = 8 * used[random.Next(used.Length)];
            long word = BitConverter.ToInt64(file, offset);
            long[] wrong =
                [0, -1, long.MinValue, file.Length - 4, word + 8, word ^ (1L << random.Next(64)), random.NextInt64()];
            File.WriteAllBytes(FilePath, file);
            ChangeHeader((disk, header) =>
            {
                (header with { SealedBytes = 0, SealChecksum = 0, Fallback = Fallback.None }).Write(disk);
                disk.Write(offset, BitConverter.GetBytes(wrong[random.Next(wrong.Length)]));
            });

            Assert.InRange(RunTool("check", FilePath).ExitCode, 0, 1);
            Assert.InRange(RunTool("inspect", FilePath).ExitCode, 0, 1);
            using CancellationTokenSource cancel = new(100);
            var failure = Record.Exception(() =>
            {
                using var machine = new Platter(FilePath, isThisBoot: true).Open(
                    new() { Processors = 2, Durability = Durability.Process, MaxBytes = 4 << 20 });
                machine.Run(Jobs.VisitAllCall(FilePath, 8), cancel.Token);
            });

            // A saved string may have turned into null, which only the user's code can find wrong.
            Assert.True(
                failure is null or PpmException or OperationCanceledException or ArgumentNullException,
                $"At {offset}: {failure}");
            refusals += failure is PpmException ? 1 : 0;
        }

        Assert.NotEqual(0, refusals);
    }

    [Fact]
    public void A_run_that_has_lost_its_threads_is_reported_and_does_not_hang()
    {
        using var machine = Open(processors: 1);
        Suspend(() => machine.Run(Jobs.GreetCall(FilePath, "all")));
        var memory = MemoryDirectory.Find(machine.CreateArray<int>(1).Handle);
        memory.Write(Scheduling.ProcessorRecord.Of(memory, 0).Restart, 0);

        Assert.Contains("no processor has a thread", RunTool("check", FilePath).Error);
        Assert.Contains(
            "no processor has a thread",
            Assert.Throws<PpmException>(() => machine.Run(Jobs.GreetCall(FilePath, "all"))).Message);
    }

    [Fact]
    public void A_forged_handle_cannot_reach_past_the_file()
    {
        using var machine = Open();
        var real = machine.CreateArray<long>(1).Handle;
        PArray<long> forged = new(new(real.MachineId, real.Address, 1L << 36, 0));
        Assert.Throws<PpmException>(() => forged[1 << 20]);
        Assert.Throws<PpmException>(() => forged.Set((1L << 36) - 1, 1));
        Assert.Throws<PpmException>(() => forged.Slice(0, 1 << 20).Write().Length);
    }

    private byte[] WriteUnfinishedRun(Durability durability)
    {
        using (var machine = Open(durability: durability))
        {
            machine.GetOrCreateArray<long>("a", 10);
            Suspend(() => machine.Run(Jobs.VisitAllCall(FilePath, 8)));
        }

        return File.ReadAllBytes(FilePath);
    }
}
