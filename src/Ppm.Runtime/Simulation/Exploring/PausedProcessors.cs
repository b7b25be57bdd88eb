using System.Numerics;

namespace Ppm.Simulation;

/// <summary>
/// A queue of processors in one word, the longest paused first: four bits each, holding the index plus 1.
/// </summary>
internal readonly record struct PausedProcessors(uint Bits)
{
    public bool IsEmpty => Bits == 0;

    public int First => (int)(Bits & 15) - 1;

    public bool Contains(int processor) => Without(processor) != this;

    public PausedProcessors With(int processor) =>
        new(Bits | ((uint)(processor + 1) << ((35 - BitOperations.LeadingZeroCount(Bits)) & ~3)));

    public PausedProcessors Without(int processor)
    {
        var others = default(PausedProcessors);
        for (var rest = this; !rest.IsEmpty; rest = new(rest.Bits >> 4))
        {
            others = rest.First == processor ? others : others.With(rest.First);
        }

        return others;
    }
}
