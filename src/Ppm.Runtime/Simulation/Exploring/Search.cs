using System.Numerics;

namespace Ppm.Simulation;

/// <summary>
/// A depth-first search of all histories within bounds, which goes on from each state once. Within a run it returns to
/// a choice by undoing; to return to an earlier run, the scenario is called again and played up to the choice.
/// </summary>
/// <param name="bounds">The most deviations in a history.</param>
/// <param name="mayRace">Whether no checker has shown the plain accesses to be free of races.</param>
/// <param name="maxSteps">The length past which a history counts as endless.</param>
/// <param name="budget">Pays for each step.</param>
/// <param name="share">The share of the budget at which it gives up.</param>
internal sealed class Search(Tally bounds, bool mayRace, long maxSteps, Budget budget, double share)
    : Director(maxSteps)
{
    private const ulong SoftFault = 1 << (int)Act.SoftFault;
    private const ulong HardFault = 1 << (int)Act.HardFault;

    private readonly VisitedStates visited = new();
    private readonly List<Choice> choices = [];
    private readonly Stack<Choice> dropped = new();

    // The states since the last deviation. The default schedule is a function of the state, so one must not recur.
    private readonly List<ulong> streak = [];
    private Overlay undo = null!;
    private StateHash hash;
    private ulong lastStop;
    private int played;

    public long Histories { get; private set; }

    public int States => visited.Count;

    public bool IsOutOfBudget { get; private set; }

    /// <summary>Whether the scenario's call was cut off, so that what it gave means nothing.</summary>
    public bool IsCutOff { get; private set; }

    /// <summary>Prepares the next call of the scenario. False if none is needed.</summary>
    public bool Next()
    {
        bool hasMore = IsCutOff ? choices.Count > 0 : ChooseAgain();
        (Now, played, lastStop, IsCutOff) = (default, 0, 0, false);
        Taken.Clear();
        return hasMore && !IsOutOfBudget && !(IsOutOfBudget = !budget.Allows(share));
    }

    public override void Meet(SimulatedRun run)
    {
        base.Meet(run);
        (undo, hash) = (new(run.Memory.Arena), new(lastStop));
        streak.Clear();
        if (IsCutOff)
        {
            throw new CutOffException();
        }
    }

    protected override void Decide(SimulatedRun run, SimulatedProcessor processor)
    {
        if (!Now.IsSettled && (Now.IsNew || SwitchPoints.IsAt(run, processor, mayRace)))
        {
            Now.IsSettled = true;
            if (Branch(run, isFault: false))
            {
                return;
            }
        }

        if (IsFaultPoint(processor) && FaultsLeft(run) != 0 && Branch(run, isFault: true))
        {
            return;
        }

        var write = processor.IsInAttempt && processor.Next.MayWrite ? processor.Next : default;
        if (write.Bytes > 0)
        {
            undo.Borrow(write.Address, write.Bytes);
            hash.Toggle(run.Memory.Arena, write);
        }

        Advance(run, processor);
        hash.Toggle(run.Memory.Arena, write);
        hash.Follow(processor, mayRace);
        if (++budget.Steps % 4096 == 0 && !budget.Allows(share))
        {
            IsOutOfBudget = true;
            CutOff();
        }

        if (run.HasStopped)
        {
            lastStop = hash.AtStop(run);
            if (played == choices.Count && !Visit(lastStop))
            {
                Backtrack(run);
            }
        }
    }

    private ulong FaultsLeft(SimulatedRun run) =>
        (Now.Used.SoftFaults < bounds.SoftFaults ? SoftFault : 0)
        | (Now.Used.HardFaults < bounds.HardFaults && run.LiveProcessors > 1 ? HardFault : 0);

    // True if it has made a move.
    private bool Branch(SimulatedRun run, bool isFault)
    {
        if (played < choices.Count)
        {
            return choices[played] is var next && (next.Turn.Step, next.IsFault) == (Step, isFault)
                && Replay(run, next);
        }

        ulong state = hash.Of(run);
        ulong withMover = Dice.Mix(state, (isFault ? 1 : 0) + (Now.Processor << 1));
        ulong withTurn = Dice.Mix(
            withMover, (Now.HasRaced ? 1 : 0) + (((Now.Victim ?? -1) + 1) << 1) + ((long)Now.Paused.Bits << 8));

        // Where switches are free, the default schedule does not matter.
        if (!Visit(bounds.Switches != Tally.Unbounded ? withTurn : isFault ? withMover : state))
        {
            if (streak.Contains(withTurn))
            {
                throw Endless();
            }

            Backtrack(run);
            return true;
        }

        streak.Add(withTurn);
        ulong others = isFault ? FaultsLeft(run) : Now.Used.Switches < bounds.Switches ? Switches(run) : 0;
        if (others != 0)
        {
            var choice = dropped.TryPop(out var old) ? old : new();
            (choice.IsFault, choice.Untried, choice.Tried) = (isFault, others, null);
            choices.Add(choice);
            played++;
            Save(run, choice);
        }

        return false;
    }

    private bool Visit(ulong state) => visited.Add(
        state + (ulong)Now.Used.HardFaults,
        bounds.SoftFaults - Now.Used.SoftFaults,
        bounds.Switches - Now.Used.Switches);

    private void Save(SimulatedRun run, Choice choice) =>
        (choice.Undo, choice.UndoCount, choice.Turn, choice.Hash, choice.Snapshot) =
            (undo, undo.Count, Now, hash, run.Save(choice.Snapshot));

    private bool Replay(SimulatedRun run, Choice choice)
    {
        Save(run, choice);
        played++;
        bool deviates = choice.Tried is { } bit && CanTake(run, DeviationOf(choice, bit));
        if (deviates)
        {
            Deviate(run, choice);
        }

        return deviates;
    }

    private Deviation DeviationOf(Choice choice, int bit) => choice.IsFault ? new(Step, (Act)bit) : SwitchOf(bit);

    private void Deviate(SimulatedRun run, Choice choice)
    {
        var processor = run.Processors[Now.Processor];
        Take(run, DeviationOf(choice, choice.Tried!.Value));
        if (choice.IsFault)
        {
            hash.Follow(processor, mayRace);
        }

        streak.Clear();
    }

    private void Backtrack(SimulatedRun run)
    {
        if (!ChooseAgain() || choices[^1].Undo != undo)
        {
            CutOff();
        }

        var choice = choices[^1];
        undo.GiveBack(choice.UndoCount);
        run.Restore(choice.Snapshot);
        (Now, hash, played) = (choice.Turn, choice.Hash, choices.Count);
        Taken.RemoveRange(Now.Used.Total, Taken.Count - Now.Used.Total);
        Deviate(run, choice);
    }

    // Ends a history, and gives the latest choice that has one its next alternative.
    private bool ChooseAgain()
    {
        Histories++;
        while (choices is [.., { Untried: 0 }])
        {
            dropped.Push(choices[^1]);
            choices.RemoveAt(choices.Count - 1);
        }

        if (choices is not [.., var choice])
        {
            return false;
        }

        choice.Tried = BitOperations.TrailingZeroCount(choice.Untried);
        choice.Untried &= choice.Untried - 1;
        return true;
    }

    private void CutOff()
    {
        IsCutOff = true;
        throw new CutOffException();
    }

    /// <summary>A point of the current history at which others part from it, and the state there.</summary>
    private sealed class Choice
    {
        public bool IsFault;
        public ulong Untried;

        /// <summary>The alternative that the current history takes; null for the default.</summary>
        public int? Tried;

        public Overlay? Undo;
        public int UndoCount;
        public Turn Turn;
        public StateHash Hash;
        public SimulatedRun.Snapshot Snapshot;
    }

    private sealed class CutOffException() : Exception("The fault explorer has no use for the rest of this history.");
}
