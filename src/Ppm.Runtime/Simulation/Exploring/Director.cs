using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Simulation;

/// <summary>
/// An adversary that follows the default schedule except where it chooses to deviate. By default nothing faults, and a
/// processor keeps the turn until it has to stop, so the first runs the whole program in its serial order. One that a
/// switch has paused stays so while any other can move, so that a single switch makes a delay of any length.
/// </summary>
/// <param name="maxSteps">The length past which a history counts as endless.</param>
internal abstract class Director(long maxSteps) : Adversary
{
    public const long LongestRun = 50_000_000;

    private readonly List<int> victims = [];
    private Turn turn;

    public List<Deviation> Taken { get; } = [];

    public long Step => turn.Step;

    public bool WasEndless { get; private set; }

    protected ref Turn Now => ref turn;

    /// <summary>
    /// A fault anywhere else leaves what a fault at the next such point leaves, since reads change nothing. The read of
    /// the heap's lock stands for the wait that may follow it.
    /// </summary>
    public static bool IsFaultPoint(SimulatedProcessor processor) =>
        processor.IsInAttempt && (processor.Next.MayWrite || processor.Next.Address == Roots.HeapLock);

    public override void Meet(SimulatedRun run) => turn = new() { Step = turn.Step, Used = turn.Used };

    public sealed override bool Move(SimulatedRun run)
    {
        if (turn.Step > maxSteps)
        {
            throw Endless();
        }

        var processor = run.Processors[turn.Processor];
        bool keepsTurn = !turn.Yields && run.CanStep(processor) && (!processor.IsIdle || turn.Victim is not null);
        if (!keepsTurn && !PassTurn(run))
        {
            return false;
        }

        Decide(run, run.Processors[turn.Processor]);
        return true;
    }

    /// <summary>The switches that are possible now: a bit for each processor and victim.</summary>
    protected ulong Switches(SimulatedRun run)
    {
        // A thief may look at a live owner's entry, and find it changed or orphaned a step later.
        ulong deques = 0, switches = 0;
        foreach (var processor in run.Processors)
        {
            deques |= run.TopOf(processor) == EntryState.Empty ? 0 : 1UL << processor.Index;
        }

        foreach (var processor in run.Processors)
        {
            ulong choices = !run.CanStep(processor) ? 0 : processor.IsIdle ? deques : 1;
            switches |= choices << (processor.Index * ExploreOptions.MostProcessors);
        }

        return switches & ~(1UL << ((turn.Processor * ExploreOptions.MostProcessors) + (turn.Victim ?? 0)));
    }

    protected Deviation SwitchOf(int bit) =>
        new(Step, Act.Switch, bit / ExploreOptions.MostProcessors, bit % ExploreOptions.MostProcessors);

    protected static ulong PlaceOf(SimulatedProcessor processor) => Dice.Mix(
        processor.Thread?.Identity ?? (ulong)processor.Index,
        ((long)processor.Pointer.Step << 32) + (processor.IsInAttempt ? processor.Cursor : -1));

    /// <summary>Makes one move, for the processor whose turn it is.</summary>
    protected abstract void Decide(SimulatedRun run, SimulatedProcessor processor);

    protected void Advance(SimulatedRun run, SimulatedProcessor processor)
    {
        int victim = turn.Victim ?? 0;
        (turn.Step, turn.Victim, turn.IsNew, turn.IsSettled) = (turn.Step + 1, null, false, false);
        if (!processor.IsInAttempt)
        {
            run.Begin(processor, victim);
            return;
        }

        turn.HasRaced |= processor.Next.IsRacy;
        run.Step(processor);
        turn.Yields = turn.HasRaced && !processor.IsInAttempt;
    }

    protected bool CanTake(SimulatedRun run, Deviation deviation) => deviation.Act switch
    {
        Act.Switch =>
            (Switches(run) >> ((deviation.Processor * ExploreOptions.MostProcessors) + deviation.Victim) & 1) != 0,
        Act.HardFault => run.LiveProcessors > 1,
        _ => true,
    };

    protected void Take(SimulatedRun run, Deviation deviation)
    {
        var processor = run.Processors[turn.Processor];
        Taken.Add(deviation with { Step = Step, Place = PlaceOf(processor) });
        (turn.Step, turn.Used) = (Step + 1, turn.Used.Add(deviation.Act));
        if (deviation.Act == Act.Switch)
        {
            turn.Paused = processor.IsIdle ? turn.Paused : turn.Paused.With(processor.Index);
            GiveTurn(run.Processors[deviation.Processor], deviation.Victim);
            turn.IsSettled = true;
        }
        else
        {
            turn = new() { Step = Step, Used = turn.Used, Paused = turn.Paused, Processor = turn.Processor };
            run.Fault(processor, deviation.Act == Act.HardFault);
        }
    }

    protected PpmException Endless()
    {
        WasEndless = true;
        return new($"The run does not end: it is still going after {Step:N0} steps. It may wait for what never comes.");
    }

    private bool PassTurn(SimulatedRun run)
    {
        run.FindVictims(victims);
        var processors = run.Processors;

        // After a racy capsule the turn goes round the threads that have started, since one may wait for another.
        for (int count = 1; turn.Yields && count <= processors.Length; count++)
        {
            if (TryGiveTurn(run, processors[(turn.Processor + count) % processors.Length], Orphan(run)))
            {
                return true;
            }
        }

        foreach (var processor in processors)
        {
            if (!turn.Paused.Contains(processor.Index) && TryGiveTurn(run, processor, victim: null))
            {
                return true;
            }
        }

        foreach (var processor in victims.Count == 0 ? [] : processors)
        {
            if (processor.IsIdle && TryGiveTurn(run, processor, victims[0]))
            {
                return true;
            }
        }

        for (var rest = turn.Paused; !rest.IsEmpty; rest = rest.Without(rest.First))
        {
            if (TryGiveTurn(run, processors[rest.First], victim: null))
            {
                return true;
            }
        }

        return false;
    }

    private int? Orphan(SimulatedRun run)
    {
        foreach (int victim in victims)
        {
            if (run.Processors[victim].IsDead)
            {
                return victim;
            }
        }

        return null;
    }

    private bool TryGiveTurn(SimulatedRun run, SimulatedProcessor processor, int? victim)
    {
        bool canMove = run.CanStep(processor) && (!processor.IsIdle || victim is not null);
        if (canMove)
        {
            GiveTurn(processor, victim);
        }

        return canMove;
    }

    private void GiveTurn(SimulatedProcessor processor, int? victim) => turn = new()
    {
        Step = Step,
        Used = turn.Used,
        Paused = turn.Paused.Without(processor.Index),
        Processor = processor.Index,
        Victim = processor.IsIdle ? victim : null,
        IsNew = true,
    };

    /// <summary>All that decides the default schedule from here.</summary>
    protected struct Turn
    {
        public long Step;
        public Tally Used;
        public PausedProcessors Paused;
        public int Processor;

        /// <summary>Set while an idle processor has the turn.</summary>
        public int? Victim;

        /// <summary>Whether the turn has just been passed on.</summary>
        public bool IsNew;

        /// <summary>Whether a switch has been considered for this step.</summary>
        public bool IsSettled;

        public bool HasRaced;
        public bool Yields;
    }
}
