using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>
/// How a machine joins and leaves the file's one run. The run outlasts its last capsule until a caller has been given
/// the result and all who shared it have left. Each member needs a host's turn.
/// </summary>
internal sealed class SharedRun(Host host, RememberedResults results)
{
    private readonly FileMemory memory = host.Memory;

    /// <summary>Whether a run still owes its caller a result.</summary>
    public bool IsUnfinished =>
        State == RunState.Running || (State == RunState.Finished && memory.Read(FileRoots.IsDelivered) == 0);

    private bool IsShared => host.Locks.IsHeldByOthers(LockByte.InRun);

    private RunState State => RunRecord.StateOf(memory) is var state
        && state is >= RunState.None and <= RunState.Finished
        ? state
        : throw PpmException.Damaged("the run is in no known state");

    /// <summary>
    /// Joins the unfinished run of this call, or begins one. False while others are leaving the last run.
    /// </summary>
    /// <param name="call">The call.</param>
    /// <param name="name">The name of its result, if any.</param>
    /// <param name="fills">See <see cref="FileRoots.RunFills"/>.</param>
    public bool TryJoin(Invocation call, string? name, long fills)
    {
        if (IsUnfinished)
        {
            var run = RunDescription.Read(memory);
            if (State == RunState.Finished && IsShared && !(run.Call.IsSameAs(call.Identity) && run.Name == name))
            {
                return false;
            }

            RequireSame(run, call, name);
            RunDescription.Write(host.Write(), name ?? run.Name, call);
            RunRecord.Resume(memory);
        }
        else if (IsShared)
        {
            return false;
        }
        else
        {
            var heap = host.Write();
            RunRecord.End(heap);
            StaleArguments.Refuse(heap, call);
            memory.Write(FileRoots.IsDelivered, 0);
            memory.Write(FileRoots.RunFills, fills);
            RunDescription.Write(heap, name, call);
            RunRecord.Begin(heap, call);
        }

        host.Locks.Share(LockByte.InRun);
        return true;
    }

    /// <summary>The result of the run that this machine has just left, if it has finished.</summary>
    /// <param name="call">The run's call.</param>
    /// <param name="team">The workers that have stopped.</param>
    public byte[]? Conclude(Invocation call, Team team)
    {
        if (State != RunState.Finished)
        {
            if (team.Failure is { } failure && !IsShared
                && RunRecord.WasRejected(memory, call, failure.Error.SourceException, failure.At))
            {
                RunRecord.End(host.Write());
            }

            return null;
        }

        byte[] result = RunRecord.ResultOf(memory, call);
        if (IsUnfinished && RunDescription.NameOf(memory) is { } name)
        {
            results.Remember(name, call, result);
        }

        Deliver();
        return result;
    }

    /// <summary>
    /// Ends a run that was cut short after its result was remembered under this name, or was delivered.
    /// </summary>
    public void EndIfRemembered(string name)
    {
        if (!IsUnfinished)
        {
            Abandon();
        }
        else if (State == RunState.Finished && RunDescription.NameOf(memory) == name)
        {
            Deliver();
        }
    }

    public void Abandon()
    {
        if (!IsShared)
        {
            if (RunRecord.StateOf(memory) != RunState.None || memory.Read(Roots.RunBlocks) != 0)
            {
                RunRecord.End(host.Write());
            }
        }
        else if (State == RunState.Running)
        {
            throw new PpmException(
                $"The run of {RunDescription.Read(memory).Call.Text} cannot be abandoned while another machine is working on it. "
                + "Stop that one first.");
        }
    }

    private void Deliver()
    {
        var heap = host.Write();
        memory.Write(FileRoots.IsDelivered, 1);
        if (!IsShared)
        {
            RunRecord.End(heap);
        }
    }

    private void RequireSame(RunDescription run, Invocation call, string? name)
    {
        // A changed type changes the arguments' bytes too, and is the better explanation.
        if (run.Call.Method == call.Identity.Method)
        {
            CodeCheck.Require(memory, run, call, IsShared);
        }

        if (!run.Call.IsSameAs(call.Identity))
        {
            throw run.Call.RefuseWhileUnfinished(call.Identity);
        }

        if (name is not null && run.Name is not null && name != run.Name)
        {
            throw new PpmException(
                $"The run of {run.Call.Text} named {PrintableText.Quote(run.Name)} is unfinished, so the one named "
                + $"{PrintableText.Quote(name)} cannot start. Resume the first under its name, or drop it with Abandon().");
        }
    }
}
