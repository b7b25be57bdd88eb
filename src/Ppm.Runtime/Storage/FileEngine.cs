using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Storage;

/// <summary>A machine of real threads on a file. To the other machines on that file it is as another process.</summary>
internal sealed class FileEngine : IEngine
{
    private readonly Disk file;
    private readonly FileMemory memory;
    private readonly MachineOptions options;
    private readonly Host host;
    private readonly NamedArrays arrays;
    private readonly RememberedResults results;
    private readonly SharedRun run;
    private readonly SnapshotSchedule snapshots;
    private readonly Ticker ticker = new();
    private volatile Team? lastTeam;

    /// <param name="open">Opens the file: once for this machine's locks, and once for its process's mapping.</param>
    /// <param name="options">Valid options.</param>
    public FileEngine(Func<Disk> open, MachineOptions options)
    {
        this.options = options;
        file = open();
        try
        {
            memory = OpenFiles.Acquire(file, open, options);
        }
        catch
        {
            file.Dispose();
            throw;
        }

        host = new(memory, file.Locks);
        results = new(host);
        run = new(host, results);
        arrays = new(host, run.Abandon);
        snapshots = new(host, options);
        memory.Share(options);
    }

    public PersistentMemory Memory => memory;

    public RunReport LastRun => lastTeam?.Report ?? new();

    public T UseHeap<T>(Func<Heap, T> change)
    {
        using var turn = host.Enter();
        return change(host.Write());
    }

    public byte[] Run(Invocation call, string? name, CancellationToken cancel) => NoteRefusal(() =>
    {
        ProcessorClaims claims = new(memory, host.Locks);
        lastTeam = null;
        byte[] result = Join(call, name, claims, cancel) ?? Work(call, claims, cancel);
        if (name is not null)
        {
            snapshots.SecureResults();
        }

        return result;
    });

    public void Abandon()
    {
        using var turn = host.Enter();
        run.Abandon();
    }

    public Handle GetOrCreate(string name, ElementType element, long length, Action<Handle>? fill) =>
        NoteRefusal(() => arrays.GetOrCreate(name, element, length, fill));

    public bool Delete(string name)
    {
        using var turn = host.Enter();
        bool isFound = false;
        if (Catalog.Find(memory, EntryKind.Array, name) is { IsReady: true } array)
        {
            arrays.Remove(!run.IsUnfinished ? array : throw new PpmException(
                $"The array {PrintableText.Quote(name)} cannot be deleted while the run of {RunDescription.Read(memory).Call.Text}, "
                + "which may use it, is unfinished. Resume that run, or drop it with Abandon()."));
            isFound = true;
        }

        if (Catalog.Find(memory, EntryKind.Result, name) is { } result)
        {
            run.EndIfRemembered(name);
            StagedBlock.Remove(host.Write(), result.Link);
            isFound = true;
        }

        return isFound;
    }

    public void Dispose()
    {
        file.Dispose();
        OpenFiles.Release(memory);
    }

    private T NoteRefusal<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (PpmException)
        {
            memory.HasRefused = true;
            throw;
        }
    }

    // Returns a remembered result, or else joins the run and forms a team.
    private byte[]? Join(Invocation call, string? name, ProcessorClaims claims, CancellationToken cancel)
    {
        for (var spinner = default(SpinWait); ; spinner.SpinOnce())
        {
            cancel.ThrowIfCancellationRequested();
            using var turn = host.Enter();
            if (name is not null && results.Find(name, call) is { } remembered)
            {
                run.EndIfRemembered(name);
                return remembered;
            }

            if (run.TryJoin(call, name, arrays.FilledBy(call)))
            {
                FormTeam(call, claims);
                return null;
            }
        }
    }

    private void FormTeam(Invocation call, ProcessorClaims claims)
    {
        try
        {
            arrays.Sweep();
            lastTeam = new(memory, call.Method.Reachable, claims, claims.Claim(host.Write(), options.Processors));
        }
        catch
        {
            host.Locks.Release(LockByte.InRun);
            claims.ReleaseAll();
            throw;
        }
    }

    private byte[] Work(Invocation call, ProcessorClaims claims, CancellationToken cancel)
    {
        var team = lastTeam!;
        try
        {
            // A program of many short runs needs snapshots too.
            snapshots.TakeIfDue(team: null, meanwhile: null);
            new Supervisor(host, team, snapshots, options.Progress).Run(ticker, cancel);
        }
        catch (Exception exception)
        {
            team.Fail(exception);
        }

        using (host.Enter())
        {
            host.Locks.Release(LockByte.InRun);
            claims.ReleaseAll();
            if (run.Conclude(call, team) is { } result)
            {
                return result;
            }
        }

        team.Failure?.Error.Throw();
        cancel.ThrowIfCancellationRequested();
        throw PpmException.Damaged("the run has ended with no result");
    }
}
