using System.Numerics;

namespace Ppm.Simulation;

/// <summary>A random history that may deviate at any access. It has few deviations, so that it can be shrunk.</summary>
internal sealed class RandomWalk : Director
{
    private const int MaxDeviations = 200;

    private readonly Dice dice;
    private readonly double softFaultChance;
    private readonly double hardFaultChance;
    private readonly double switchChance;
    private readonly int length;

    // A processor that a switch has paused may be left alone until a later step.
    private readonly long[] sleepsUntil = new long[ExploreOptions.MostProcessors];
    private long switchAt = -1;

    /// <param name="seed">Decides all.</param>
    /// <param name="bounds">Only a bound of 0 is kept.</param>
    /// <param name="length">The steps of the fault-free history.</param>
    /// <param name="maxSteps">The length past which a history counts as endless.</param>
    public RandomWalk(ulong seed, Tally bounds, long length, long maxSteps) : base(maxSteps)
    {
        (dice, this.length) = (new(seed), (int)length);
        softFaultChance = bounds.SoftFaults == 0 ? 0 : dice.Below(7) / (double)length;
        hardFaultChance = bounds.HardFaults == 0 ? 0 : dice.Below(4) / (double)length;
        switchChance = bounds.Switches == 0 ? 0 : Math.Min(0.1, (2 << dice.Below(6)) / (double)length);
    }

    protected override void Decide(SimulatedRun run, SimulatedProcessor processor)
    {
        double roll = Taken.Count < MaxDeviations ? dice.Fraction() : double.PositiveInfinity;
        bool isAtRace = processor.IsInAttempt && (processor.Next.IsCam || processor.Next.IsRacy);
        if (roll <= softFaultChance && processor.IsInAttempt)
        {
            Take(run, new(Step, Act.SoftFault));
        }
        else if (roll > softFaultChance && roll <= softFaultChance + hardFaultChance && run.LiveProcessors > 1)
        {
            Take(run, new(Step, Act.HardFault));
        }
        else if ((Step == switchAt || (roll <= 1 && 1 - roll < switchChance * (isAtRace ? 8 : 1)))
            && (Switches(run) & ~Sleepers()) is var switches and not 0)
        {
            for (int skipped = dice.Below(BitOperations.PopCount(switches)); skipped > 0; skipped--)
            {
                switches &= switches - 1;
            }

            // Races need a processor that is stopped again soon after it has started.
            Take(run, SwitchOf(BitOperations.TrailingZeroCount(switches)));
            switchAt = dice.Below(2) == 0 ? Step + 1 + dice.Below(4 << dice.Below(6)) : -1;
            sleepsUntil[processor.Index] = dice.Below(4) == 0 ? Step + dice.Below(2 * length) : 0;
        }
        else
        {
            Advance(run, processor);
        }
    }

    private ulong Sleepers()
    {
        ulong switches = 0;
        for (int index = 0; index < sleepsUntil.Length; index++)
        {
            switches |= sleepsUntil[index] > Step ? 0xFFUL << (index * ExploreOptions.MostProcessors) : 0;
        }

        return switches;
    }
}
