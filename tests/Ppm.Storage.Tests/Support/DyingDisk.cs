using System.Diagnostics;

namespace Ppm.Storage.Tests.Support;

internal enum Phase
{
    None,
    Creation,
    Growth,
    Snapshot,
    Recovery,
    Closing,
}

/// <summary>
/// Sends its process SIGKILL just before or after an operation of one phase, which a timer would rarely hit.
/// </summary>
internal sealed class DyingDisk(string path, Phase phase, int operation) : Disk(path, FileAccess.ReadWrite)
{
    private static readonly (string Frame, Phase Phase)[] Frames =
    [
        ("FileLifecycle.Restore", Phase.Recovery),
        ("FileLifecycle.Open", Phase.Creation),
        ("FileLayout.Grow", Phase.Growth),
        ("FileLifecycle.Close", Phase.Closing),
        ("Snapshot.Co", Phase.Snapshot),
    ];

    private int passed;

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        Pass();
        base.Write(offset, bytes);
        Pass();
    }

    public override void Flush(long offset, long bytes)
    {
        base.Flush(offset, bytes);
        Pass();
    }

    public override bool TryReserve(long offset, long bytes)
    {
        bool isReserved = base.TryReserve(offset, bytes);
        Pass();
        return isReserved;
    }

    private void Pass()
    {
        string stack = phase == Phase.None ? "" : new StackTrace().ToString();
        if (phase != Phase.None && Array.Find(Frames, frame => stack.Contains(frame.Frame)).Phase == phase
            && passed++ == operation)
        {
            Console.WriteLine($"dying in {phase}");
            Process.GetCurrentProcess().Kill();
            Thread.Sleep(Timeout.Infinite);
        }
    }
}
