using System.Runtime.CompilerServices;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Simulation;

/// <summary>
/// The memory seam with no direct window. A capsule's accesses go to the <see cref="Simulation.Recorder"/>, and those
/// of the host, of the simulator itself and of other threads go straight to the bytes.
/// </summary>
internal sealed class SimulatedMemory : PersistentMemory
{
    private const int MaxCreationSites = 64;

    private readonly SimulationOptions options;
    private long hostAllocations;

    public SimulatedMemory(int id, SimulationOptions options) : base(id, options.ToGeometry())
    {
        this.options = options;
        Arena = new(options.MaxBytes);
        Dead = new bool[options.Processors];
        Recorder = new(this, options);
    }

    public Arena Arena { get; }

    public AllocationTable Allocations { get; } = new();

    public Recorder Recorder { get; }

    /// <summary>The liveness oracle's answers, by processor.</summary>
    public bool[] Dead { get; }

    /// <summary>Whether a run is under way, as opposed to suspended or over.</summary>
    public bool IsRunning { get; set; }

    private bool IsRecording => Recorder.IsOnThisThread;

    // A capsule clears only a new array, which it then tracks: the recorder takes both as one access.
    public override void Clear(long address, long bytes)
    {
        if (!IsRecording)
        {
            Arena.Clear(address, bytes);
        }
    }

    public override void Grow(long end) => Arena.Grow(end);

    public override bool IsProcessorDead(int processor) =>
        IsRecording ? Recorder.AskOracle(processor) : Dead[processor];

    // The host gets the heap only while no processor runs, so it may take the lock from one that has stopped.
    public override bool IsHolderDead(long holder) =>
        !IsRecording || Recorder.IsCut || IsProcessorDead((int)holder - 1);

    public override void AwaitHolder(long holder) => Recorder.Await(holder);

    public override ref byte Locate(Handle handle, long index, long count, int elementBytes, AccessKind kind)
    {
        long address = handle.Address + (index * elementBytes);
        if (IsRecording)
        {
            return ref Recorder.Locate(handle, address, count * elementBytes, kind);
        }

        RequireLive(handle, address);
        return ref Arena.At(address, count * elementBytes);
    }

    public override bool CompareAndSwap(Handle cell, int bytes, ulong expected, ulong desired, bool isResultRead)
    {
        if (IsRecording)
        {
            return Recorder.CompareAndSwap(cell, bytes, expected, desired, isResultRead);
        }

        RequireLive(cell, cell.Address);
        return Elements.CompareAndSwap(ref Arena.At(cell.Address, bytes), bytes, expected, desired);
    }

    public override Handle Track(Handle handle, ElementType element, long owner)
    {
        if (IsRecording)
        {
            return Recorder.Track(handle, element, owner);
        }

        var allocation = new Allocation(Restamp(handle, Dice.Mix(0, ++hostAllocations)), element, owner);
        if (allocation.IsScratch)
        {
            Initialize(allocation);
        }

        if (options.FindsCreationSites && options.Checks != CheckLevel.None && hostAllocations <= MaxCreationSites)
        {
            allocation.CreatedAt = SourceLine.OfCaller();
        }

        Allocations.Add(allocation);
        return allocation.Handle;
    }

    public override void Untrack(Handle handle)
    {
        if (IsRecording)
        {
            Recorder.Untrack(handle);
        }
        else
        {
            Allocations.Free(handle, line: null);
        }
    }

    /// <summary>Gives scratch a stamp of its own, so that a stale handle to the same address is told apart.</summary>
    public Handle Restamp(Handle handle, ulong hash) => (handle.Stamp & Handle.ScratchStamp) == 0
        ? handle
        : new(Id, handle.Address, handle.Length, Handle.ScratchStamp | (int)(hash % Handle.ScratchStamp));

    /// <summary>Zeroes a new array, or fills scratch with garbage.</summary>
    public void Initialize(Allocation array)
    {
        if (array.IsScratch)
        {
            Arena.Scramble(array.Address, array.Bytes, Dice.Mix((ulong)options.Seed, array.Handle.Stamp));
        }
        else
        {
            Arena.Clear(array.Address, array.Bytes);
        }
    }

    public Pointer PointerAt(long address) => new(Arena.Word(address));

    protected override long ReadIndirect(long address) =>
        IsRecording ? Recorder.ReadWord(address) : Arena.Word(address);

    protected override void WriteIndirect(long address, long value)
    {
        if (IsRecording)
        {
            Recorder.WriteWord(address, value);
        }
        else
        {
            Arena.Word(address) = value;
        }
    }

    protected override void CamIndirect(long address, long expected, long desired)
    {
        if (IsRecording)
        {
            Recorder.CamWord(address, expected, desired);
        }
        else
        {
            Interlocked.CompareExchange(ref Arena.Word(address), desired, expected);
        }
    }

    protected override ref byte LocateIndirect(long address, int bytes, bool write)
    {
        ref byte start = ref Arena.At(address, bytes);
        return ref !IsRecording ? ref start
            : ref write ? ref Recorder.WriteBytes(address, bytes) : ref Recorder.ReadBytes(address, bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RequireLive(Handle handle, long address)
    {
        // The table is not for another thread to read while a run changes it.
        if (!IsRunning && Allocations.Find(handle) is null)
        {
            throw Allocations.UseAfterFree(handle, address, SourceLine.OfCaller());
        }
    }
}
