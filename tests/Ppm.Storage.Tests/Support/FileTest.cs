using Ppm.Memory;
using Ppm.Tool;
using Ppm.Tool.Checking;

namespace Ppm.Storage.Tests.Support;

/// <summary>A test with a folder of its own.</summary>
public abstract class FileTest : IDisposable
{
    protected static bool IsDeep => Environment.GetEnvironmentVariable("PPM_DEEP") == "1";

    protected string Folder { get; } = Directory.CreateTempSubdirectory("ppm-").FullName;

    /// <summary>The test's file. It also serves as the name of the test's hook.</summary>
    protected string FilePath => Path.Join(Folder, "job.ppm");

    protected long FileLength => new FileInfo(FilePath).Length;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs on a thread of its own, since the pool may be busy with other tests.</summary>
    protected static Task<T> Start<T>(Func<T> action) =>
        Task.Factory.StartNew(action, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    protected static void Await(Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(1)));

    protected static (int ExitCode, string Output, string Error) RunTool(params string[] args)
    {
        using StringWriter output = new(), error = new();
        return (Commands.Run(args, output, error), output.ToString(), error.ToString());
    }

    protected Machine Open(int processors = 2, Durability durability = Durability.Power) =>
        Machine.Open(FilePath, new() { Processors = processors, Durability = durability });

    /// <summary>Runs a call until its first visit, where an exception suspends it.</summary>
    protected void Suspend(Action run)
    {
        using var hook = Jobs.OnVisit(FilePath, _ => throw new TimeoutException());
        Assert.Throws<TimeoutException>(run);
    }

    /// <summary>
    /// Asserts that opening the file and using it is refused and changes no byte. Returns the message.
    /// </summary>
    protected string AssertRefused(Action<Machine>? use = null)
    {
        byte[] before = File.ReadAllBytes(FilePath);
        var refusal = Assert.ThrowsAny<PpmException>(() =>
        {
            using var machine = Open();
            use?.Invoke(machine);
        });
        Assert.True(before.AsSpan().SequenceEqual(File.ReadAllBytes(FilePath)), "The file has changed.");
        return refusal.Message;
    }

    protected void AssertSound()
    {
        var (exitCode, _, error) = RunTool("check", FilePath);
        Assert.True(exitCode == 0, error);
    }

    /// <summary>Asserts that the heap holds these many arrays, and no closures or scratch.</summary>
    protected void AssertHoldsOnly(int arrays)
    {
        AssertSound();
        using var view = FileView.Open(FilePath);
        var heap = view.ReadSteadily(() => new HeapMap(view))!;
        Assert.Equal(arrays, heap.Of(BlockKind.Array).Count());
        Assert.Empty(heap.Of(BlockKind.Run).Concat(heap.Of(BlockKind.HostScratch)));
    }

    /// <summary>Does to a file that no process has open the worst that a reboot could.</summary>
    protected void Reboot() => ChangeHeader((disk, header) =>
    {
        if (header.Fallback != Fallback.Memory)
        {
            disk.Write(
                FileHeader.Bytes, Enumerable.Repeat((byte)0xA5, (int)header.Capacity - FileHeader.Bytes).ToArray());
        }

        (header with { BootId = Guid.NewGuid() }).Write(disk);
    });

    private protected void ChangeHeader(Action<Disk, FileHeader> change)
    {
        using Disk disk = new(FilePath, FileAccess.ReadWrite);
        change(disk, FileHeader.Read(disk, isLocked: false));
    }
}
