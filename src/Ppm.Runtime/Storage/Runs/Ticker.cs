namespace Ppm.Storage;

/// <summary>
/// Calls back at intervals during a machine's runs. Its thread stays while runs follow each other, so a short run
/// does not pay for waking it, and it does not take the core that a worker is about to need.
/// </summary>
internal sealed class Ticker
{
    public const int IntervalMilliseconds = 10;

    private readonly Lock gate = new();
    private Func<int>? tick;
    private bool isAwake;

    /// <param name="action">Does not throw, and returns the milliseconds until its next call.</param>
    public void Start(Func<int> action)
    {
        lock (gate)
        {
            tick = action;
            if (!isAwake)
            {
                Crew.Start(Serve);
                isAwake = true;
            }
        }
    }

    /// <summary>Returns when no call is under way, and none will follow.</summary>
    public void Stop()
    {
        lock (gate)
        {
            tick = null;
        }
    }

    private void Serve()
    {
        for (int pause = IntervalMilliseconds; ;)
        {
            Thread.Sleep(pause);
            lock (gate)
            {
                if (tick is null)
                {
                    isAwake = false;
                    return;
                }

                pause = tick();
            }
        }
    }
}
