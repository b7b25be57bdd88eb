using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm;

/// <summary>
/// A persistent memory and the processors that run calls on it. It does one thing at a time: a member that is called
/// while another thread is inside one waits for that to end.
/// </summary>
public sealed partial class Machine : IDisposable
{
    private const int MaxNameLength = 1024;

    private readonly IEngine engine;
    private readonly Lock gate = new();
    private bool isDisposed;

    internal Machine(IEngine engine) => this.engine = engine;

    /// <summary>The report of the latest run, finished or not.</summary>
    public RunReport LastRun => engine.LastRun;

    /// <summary>
    /// A new, zeroed array. A program that is to resume finds its arrays with <see cref="GetOrCreateArray"/>.
    /// </summary>
    public PArray<T> CreateArray<T>(long length) where T : unmanaged => RunPlain(() => PArray.Allocate<T>(length));

    /// <summary>A new array that holds a copy of the values.</summary>
    public PArray<T> CreateArray<T>(ReadOnlySpan<T> values) where T : unmanaged
    {
        using var turn = TakeTurn();
        var array = CreateArray<T>(values.Length);
        values.CopyTo(array.Write());
        return array;
    }

    /// <summary>A new cell.</summary>
    public PCell<T> CreateCell<T>(T initial) where T : unmanaged => CreateArray([initial]).Cell(0);

    /// <summary>The array of this name. If there is none, it is created and filled, all or nothing.</summary>
    /// <param name="name">Its name, of 1 to 1,024 characters.</param>
    /// <param name="length">Its length. An existing array of another length or element type is refused.</param>
    /// <param name="fill">Sets up a new array, which starts zeroed. It runs again if a crash interrupts it.</param>
    public PArray<T> GetOrCreateArray<T>(string name, long length, Action<PArray<T>>? fill = null) where T : unmanaged
    {
        RequireName(name);
        var element = ElementType.Of<T>();
        element.BytesOf(length);
        return RunPlain(() => new PArray<T>(engine.GetOrCreate(name, element, length, handle =>
        {
            engine.Memory.Write(handle.Address + Block.IsNamed, 1);
            fill?.Invoke(new(handle));
        })));
    }

    /// <summary>Frees a whole array that has no name. Its handles must not be used again.</summary>
    public void Free<T>(PArray<T> array) where T : unmanaged => RunPlain(() => PArray.Free(array));

    /// <summary>Frees a cell from <see cref="CreateCell"/>. Its handles must not be used again.</summary>
    public void Free<T>(PCell<T> cell) where T : unmanaged => Free(new PArray<T>(cell.Handle));

    /// <summary>Frees the array, and forgets the result, that has this name. False if there is neither.</summary>
    public bool Delete(string name)
    {
        RequireName(name);
        using var turn = TakeTurn();
        return engine.Delete(name);
    }

    /// <summary>Resumes this call if it is unfinished, and else starts it.</summary>
    /// <param name="call">What a generated <c>Call</c> method returns.</param>
    /// <param name="cancel">Stops the run at its next boundaries. The same call resumes it.</param>
    /// <exception cref="PpmException">
    /// Another call is unfinished, the code has changed, or the memory is full.
    /// </exception>
    public TResult Run<TResult>(PersistentCall<TResult> call, CancellationToken cancel = default) =>
        PersistentCall<TResult>.Decode(Run(call?.Invocation, name: null, cancel));

    /// <inheritdoc cref="Run{TResult}"/>
    public void Run(PersistentCall call, CancellationToken cancel = default) =>
        Run(call?.Invocation, name: null, cancel);

    /// <summary>As <see cref="Run{TResult}"/>, but remembers the result, and from then on returns it at once.</summary>
    /// <param name="name">The name of the result, of 1 to 1,024 characters. Another call under it is refused.</param>
    /// <param name="call">What a generated <c>Call</c> method returns.</param>
    /// <param name="cancel">Stops the run at its next boundaries. The same call resumes it.</param>
    public TResult RunOnce<TResult>(string name, PersistentCall<TResult> call, CancellationToken cancel = default) =>
        PersistentCall<TResult>.Decode(Run(call?.Invocation, RequireName(name), cancel));

    /// <inheritdoc cref="RunOnce{TResult}"/>
    public void RunOnce(string name, PersistentCall call, CancellationToken cancel = default) =>
        Run(call?.Invocation, RequireName(name), cancel);

    /// <summary>
    /// Runs ordinary, serial C# with this machine's memory and no protection. Scratch lasts until it ends.
    /// </summary>
    public TResult RunPlain<TResult>(Func<TResult> body)
    {
        ArgumentNullException.ThrowIfNull(body);
        using var turn = TakeTurn();
        using var allocator = new PlainAllocator(engine);
        using var scope = Allocator.Use(allocator);
        return body();
    }

    /// <inheritdoc cref="RunPlain{TResult}"/>
    public void RunPlain(Action body)
    {
        ArgumentNullException.ThrowIfNull(body);
        RunPlain(() =>
        {
            body();
            return 0;
        });
    }

    /// <summary>Drops the unfinished run, if there is one. What it has written to arrays stays.</summary>
    public void Abandon()
    {
        using var turn = TakeTurn();
        engine.Abandon();
    }

    /// <summary>Closes the machine. Its handles throw until its file is opened again.</summary>
    public void Dispose()
    {
        RequireHost();
        lock (gate)
        {
            if (!isDisposed)
            {
                isDisposed = true;
                engine.Dispose();
            }
        }
    }

    private static string RequireName(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return name.Length <= MaxNameLength
            ? name
            : throw new ArgumentException($"A name has at most {MaxNameLength} characters.", nameof(name));
    }

    private static void RequireHost()
    {
        if (Allocator.IsInCapsule)
        {
            throw new InvalidOperationException(
                "Persistent code cannot use a Machine. Call persistent methods directly, and use PArray.Allocate.");
        }

        if (Storage.Supervisor.IsReporting)
        {
            throw new InvalidOperationException(
                "A progress handler cannot use a Machine, which is busy with the run. Get its handles before the run.");
        }
    }

    private byte[] Run(Invocation? call, string? name, CancellationToken cancel)
    {
        ArgumentNullException.ThrowIfNull(call);
        using var turn = TakeTurn();
        foreach (var argument in call.Arguments)
        {
            var handles = argument.Value is IHandle whole
                ? [whole.Handle]
                : ValueFields.Of(argument.Value)?.OfType<Handle>() ?? [];
            if (handles.Any(handle => !handle.IsDefault && MemoryDirectory.Find(handle) != engine.Memory))
            {
                throw new ArgumentException(
                    $"The argument {argument.Value} refers to another machine. Copy its data with CreateArray.",
                    nameof(call));
            }
        }

        return engine.Run(call, name, cancel);
    }

    private Lock.Scope TakeTurn()
    {
        RequireHost();
        var turn = gate.EnterScope();
        if (isDisposed)
        {
            turn.Dispose();
            throw new ObjectDisposedException(nameof(Machine));
        }

        return turn;
    }
}
