using System.Diagnostics.CodeAnalysis;

namespace Ppm.Storage;

/// <summary>
/// Threads for processors, kept a while between runs. The thread pool would not do: it may be starved by the very
/// callers that wait for a run, and its threads have small stacks.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never used holds nothing.")]
internal sealed class Crew
{
    private const int StackBytes = 16 << 20;

    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(10);
    private static readonly List<Crew> Idle = [];

    private readonly SemaphoreSlim called = new(0);
    private (Action Work, ExecutionContext? Context)? job;

    /// <summary>Starts work that does not throw, with the caller's culture and other ambient values.</summary>
    public static void Start(Action work)
    {
        Crew? member;
        lock (Idle)
        {
            member = Idle.LastOrDefault();
            Idle.Remove(member!);
        }

        if (member is null)
        {
            member = new();
            new Thread(member.Serve, StackBytes) { IsBackground = true, Name = "Ppm" }.UnsafeStart();
        }

        member.job = (work, ExecutionContext.Capture());
        member.called.Release();
    }

    private void Serve()
    {
        var blank = ExecutionContext.Capture()!;
        while (AwaitJob())
        {
            var (work, context) = job!.Value;
            job = null;
            ExecutionContext.Run(context ?? blank, static state => ((Action)state!)(), work);
            lock (Idle)
            {
                Idle.Add(this);
            }
        }
    }

    private bool AwaitJob()
    {
        while (!called.Wait(KeepAlive))
        {
            lock (Idle)
            {
                if (Idle.Remove(this))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
