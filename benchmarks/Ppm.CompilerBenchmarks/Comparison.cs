using System.Diagnostics;

namespace Ppm.CompilerBenchmarks;

/// <summary>Some work, which may take at most <paramref name="Limit"/> times as long as its peer.</summary>
internal sealed record Comparison(string Name, Action Work, string PeerName, Action Peer, double Limit)
{
    private const int Rounds = 5;

    /// <summary>Prints a row with the best of some alternating runs. False if the limit is missed.</summary>
    public bool Report(TextWriter output)
    {
        double time = double.MaxValue, peerTime = double.MaxValue;
        for (int round = 0; round < Rounds; round++)
        {
            peerTime = Math.Min(peerTime, Milliseconds(Peer));
            time = Math.Min(time, Milliseconds(Work));
        }

        bool holds = time <= Limit * peerTime;
        output.WriteLine(
            $"| {Name} | {time:N0} ms | {PeerName} | {peerTime:N0} ms | {time / peerTime:N2} "
            + $"| {Limit} {(holds ? "holds" : "MISSED")} |");
        return holds;
    }

    private static double Milliseconds(Action work)
    {
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }
}
