using System.Runtime.InteropServices;

namespace Ppm.Simulation;

/// <summary>The states that a search has been in, each with the most deviations that it had left there.</summary>
internal sealed class VisitedStates
{
    // About 2 GB. Beyond it states are searched again, which is slower but as right.
    private const int MaxCount = 70_000_000;

    // A byte for each number of soft faults: one more than the switches that were left beside at least so many.
    private readonly Dictionary<ulong, ulong> states = [];

    public int Count => states.Count;

    /// <summary>False if all that can follow from the state has been searched, or is being searched.</summary>
    public bool Add(ulong state, int softFaultsLeft, int switchesLeft)
    {
        if (states.Count >= MaxCount && !states.ContainsKey(state))
        {
            return true;
        }

        byte mark = (byte)(Math.Min(switchesLeft, 254) + 1);
        var marks = MemoryMarshal.AsBytes(
            new Span<ulong>(ref CollectionsMarshal.GetValueRefOrAddDefault(states, state, out _)));
        bool isNew = marks[softFaultsLeft] < mark;
        foreach (ref byte fewer in marks[..(softFaultsLeft + 1)])
        {
            fewer = Math.Max(fewer, mark);
        }

        return isNew;
    }
}
