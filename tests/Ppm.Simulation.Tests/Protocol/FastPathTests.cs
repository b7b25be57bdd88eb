using System.Runtime.InteropServices;
using Ppm.Capsules;
using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm.Simulation.Tests;

/// <summary>
/// On a file, a loop of its own runs the common capsules. It must be the protocol that the explorer sees.
/// </summary>
[Collection(nameof(PlantedRuntime))]
public class FastPathTests
{
    private static readonly Dictionary<string, Invocation> Calls = new()
    {
        ["forks"] = Ordinary.FibCall(8).Invocation,
        ["full deque"] = Ordinary.CombCall(12).Invocation,
        ["commits and scratch"] = Shapes.LargeScratchCall().Invocation,
        ["commits in loops"] = Shapes.TwoCommitLoopsCall().Invocation,
        ["loops"] = Ordinary.ScratchTreeCall(3, 2).Invocation,
        ["allocation"] = Ordinary.ConcatenatedCall(0, 9).Invocation,
        ["exceptions"] = Shapes.CatchBothCall().Invocation,
    };

    public static TheoryData<string> Names => [.. Calls.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_fast_path_makes_the_same_stores_in_the_same_order(string name) =>
        Assert.True(PlantedRuntime.Instance.Call(null, Compare, name) > 0, "No branch was stolen.");

    private static long Compare(string name)
    {
        long steals = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            var (stores, stolen) = StoresOf(Calls[name], seed, isFast: true);
            Assert.Contains(stores, store => new Pointer(store.Value).Step == Step.Push);
            Assert.Equal(StoresOf(Calls[name], seed, isFast: false).Stores, stores);
            steals += stolen;
        }

        return steals;
    }

    // An interrupted processor runs one capsule at a time, as in the simulator. A thief may cut in before any store.
    private static (List<(long Address, long Value)> Stores, long Steals) StoresOf(
        Invocation call, int seed, bool isFast)
    {
        using var memory = new WindowMemory();
        var heap = new Heap(memory, holder: 3);
        RunRecord.Begin(heap, call);
        RunRecord.AddProcessor(heap);
        Processor owner = new(new(memory, 1), 0, call.Method.Reachable) { IsInterrupted = !isFast };
        Processor thief = new(new(memory, 2), 1, call.Method.Reachable) { IsInterrupted = true };
        var (stores, dice, isStealing) = (new List<(long, long)>(), new Dice((ulong)seed), false);
        PlantedRuntime.WatchStores((pointer, value) =>
        {
            long address = pointer - memory.Origin;
            if (!isStealing && address != Roots.HeapLock && memory.Read(Roots.HeapLock) == 0
                && dice.Below(2 + seed) == 0)
            {
                RunThief(1 + dice.Below(8));
            }

            stores.Add((address, value));
            if (address == owner.Record.Restart && new Pointer(value) is { Step: Step.Run, Address: var closure })
            {
                // The header is what a commit in a loop may leave unwritten.
                var header = ClosureHeader.Read(memory, closure);
                stores.AddRange([(header.Code, header.Continuation.Word), (header.Extent, header.Limit)]);
            }
        });
        while (RunRecord.StateOf(memory) == RunState.Running
            || new Pointer(memory.Read(owner.Record.Restart)).Step != Step.Steal)
        {
            var pause = owner.Run(victim: 1, afterFault: false);
            owner.Failure?.Throw();
            RunThief(pause == Pause.Idle ? 1 : 0);
        }

        PlantedRuntime.WatchStores(null);
        return (stores, thief.Steals);

        void RunThief(int capsules)
        {
            isStealing = true;
            for (; capsules > 0; capsules--)
            {
                thief.Run(victim: 0, afterFault: false);
                thief.Failure?.Throw();
            }

            isStealing = false;
        }
    }

    /// <summary>A memory that lies wholly in its direct window, as a file's does.</summary>
    private sealed class WindowMemory : PersistentMemory, IDisposable
    {
        private readonly byte[] bytes = GC.AllocateArray<byte>(1 << 19, pinned: true);

        public WindowMemory() : base(Handle.MaxMachineId, new SimulationOptions { DequeSlots = 8 }.ToGeometry())
        {
            SetDirectWindow(Origin, bytes.Length);
            Assert.True(MemoryDirectory.TryAdd(this));
        }

        public nint Origin => Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0);

        public void Dispose() => MemoryDirectory.Remove(this);

        public override void Clear(long address, long count) => Array.Clear(bytes, (int)address, (int)count);

        public override void Grow(long end) => Assert.InRange(end, 0, bytes.Length);

        public override bool IsProcessorDead(int processor) => false;

        public override bool IsHolderDead(long holder) => false;

        public override void AwaitHolder(long holder) => throw new NotSupportedException();

        public override ref byte Locate(Handle handle, long index, long count, int elementBytes, AccessKind kind) =>
            ref bytes[handle.Address + (index * elementBytes)];

        public override bool CompareAndSwap(Handle cell, int count, ulong expected, ulong desired, bool isResultRead) =>
            throw new NotSupportedException();

        protected override long ReadIndirect(long address) => throw new NotSupportedException();

        protected override void WriteIndirect(long address, long value) => throw new NotSupportedException();

        protected override void CamIndirect(long address, long expected, long desired) =>
            throw new NotSupportedException();

        protected override ref byte LocateIndirect(long address, int count, bool write) =>
            throw new NotSupportedException();
    }
}
