using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Simulation;

/// <summary>
/// The machine of <c>Machine.Simulate</c>. Its host never faults, so names are kept in managed memory.
/// </summary>
internal sealed class SimulatedEngine : IEngine
{
    private const long HostHolder = Roots.MaxProcessors + 1;
    private static int lastId;

    private readonly SimulationOptions options;
    private readonly Adversary adversary;
    private readonly SimulatedMemory memory;
    private readonly Heap heap;
    private readonly Dictionary<string, Allocation> arrays = [];
    private readonly Dictionary<string, (CallIdentity Call, byte[] Result)> results = [];
    private SimulatedRun? unfinished;
    private long runs;

    /// <param name="options">Valid options.</param>
    /// <param name="adversary">What decides the history.</param>
    /// <param name="preferredId">
    /// The id of a disposed machine, if this one's bytes are to be equal to that one's.
    /// </param>
    public SimulatedEngine(SimulationOptions options, Adversary adversary, int preferredId = 0)
    {
        (this.options, this.adversary) = (options, adversary);
        memory = new(preferredId == 0 ? NextId() : preferredId, options);
        while (!MemoryDirectory.TryAdd(memory))
        {
            memory.Arena.Release();
            memory = new(NextId(), options);
        }

        heap = new(memory, HostHolder);
    }

    public PersistentMemory Memory => memory;

    public RunReport LastRun { get; private set; } = new();

    public Timeline? LastTimeline { get; private set; }

    public T UseHeap<T>(Func<Heap, T> change) => change(heap);

    public byte[] Run(Invocation call, string? name, CancellationToken cancel)
    {
        if (name is not null && results.TryGetValue(name, out var known))
        {
            LastRun = known.Call.IsSameAs(call.Identity)
                ? new()
                : throw known.Call.RefuseUnderName(name, call.Identity);
            return known.Result;
        }

        if (unfinished is not null && !unfinished.Call.Identity.IsSameAs(call.Identity))
        {
            throw unfinished.Call.Identity.RefuseWhileUnfinished(call.Identity);
        }

        cancel.ThrowIfCancellationRequested();
        if (unfinished is not null)
        {
            RunRecord.Resume(memory);
        }

        var run = unfinished ??= Begin(call);
        Drive(run, cancel);
        if (run.Suspension is var (error, capsule))
        {
            if (RunRecord.WasRejected(memory, call, error.SourceException, capsule))
            {
                Abandon();
            }

            error.Throw();
        }

        byte[] result = run.IsFinished
            ? RunRecord.ResultOf(memory, call)
            : throw new OperationCanceledException(cancel);
        Abandon();
        if (name is not null)
        {
            results[name] = (call.Identity, result);
        }

        return result;
    }

    public void Abandon()
    {
        unfinished?.Threads.FreeAllScratch();
        unfinished = null;
        RunRecord.End(heap);
    }

    public Handle GetOrCreate(string name, ElementType element, long length, Action<Handle>? fill)
    {
        if (arrays.TryGetValue(name, out var array))
        {
            return array.Element == element && array.Handle.Length == length ? array.Handle : throw new PpmException(
                $"The array {PrintableText.Quote(name)} has {array.Handle.Length} elements of {array.Element.Type.Name}, "
                + $"not {length} of {element.Type.Name}. Use another name, or free that array with Delete.");
        }

        array = memory.Allocations.Find(Allocator.Current.Allocate(element, length))!;
        array.Name = name;
        try
        {
            fill?.Invoke(array.Handle);
            return arrays.TryAdd(name, array) ? array.Handle : throw new InvalidOperationException(
                $"The fill of {PrintableText.Quote(name)} has asked for that same array. Use the one that it is given.");
        }
        catch
        {
            Free(array);
            throw;
        }
    }

    public bool IsNamed(long address) => arrays.Values.Any(array => array.Address == address);

    public bool Delete(string name)
    {
        if (arrays.Remove(name, out var array))
        {
            Free(array);
        }

        return results.Remove(name) | array is not null;
    }

    public void Dispose()
    {
        MemoryDirectory.Remove(memory);
        memory.Arena.Release();
    }

    private static int NextId() => 1 + (int)((uint)Interlocked.Increment(ref lastId) % Handle.MaxMachineId);

    private SimulatedRun Begin(Invocation call)
    {
        RunRecord.Begin(heap, call);
        while (RunRecord.ProcessorCount(memory) < options.Processors)
        {
            RunRecord.AddProcessor(heap);
        }

        return new(memory, options, call, Dice.Mix(0, -++runs));
    }

    private void Drive(SimulatedRun run, CancellationToken cancel)
    {
        var recorder = options.RecordTimeline ? new TimelineRecorder(options.Processors) : null;
        Exception? failure = null;
        memory.IsRunning = true;
        try
        {
            RunObserver?[] observers = [recorder, options.Observe?.Invoke(run), .. adversary.Observers];
            run.Drive(adversary, [.. observers.OfType<RunObserver>()], cancel);
            failure = run.Suspension?.Error.SourceException;
        }
        catch (PpmException violation)
        {
            // The program is at fault, so there is nothing to resume.
            failure = violation;
            Abandon();
            throw;
        }
        finally
        {
            memory.IsRunning = false;
            LastRun = run.Report;
            LastTimeline = recorder?.Finish(failure?.Message);
        }
    }

    private void Free(Allocation array)
    {
        if (memory.Allocations.Find(array.Handle) is not null)
        {
            heap.Free(array.Address);
            memory.Untrack(array.Handle);
        }
    }
}
