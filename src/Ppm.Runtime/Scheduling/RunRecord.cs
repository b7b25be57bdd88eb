using Ppm.Capsules;
using Ppm.CompilerServices;
using Ppm.Memory;

namespace Ppm.Scheduling;

internal enum RunState
{
    None,
    Running,
    Finished,
}

/// <summary>
/// The host's side of a memory's one run. One host at a time may change it. Each change takes effect with its last
/// store, and what a crash leaves of one is cleared by the next.
/// </summary>
internal static class RunRecord
{
    public static RunState StateOf(PersistentMemory memory) => (RunState)memory.Read(Roots.RunState);

    public static int ProcessorCount(PersistentMemory memory) =>
        memory.Read(Roots.ProcessorCount) is var count and >= 0 and <= Roots.MaxProcessors
            ? (int)count
            : throw PpmException.Damaged("the number of processors is impossible");

    /// <summary>Sets up a run with one processor, which holds the root thread. No processor may be running.</summary>
    public static void Begin(Heap heap, Invocation call)
    {
        var memory = heap.Memory;
        End(heap);
        long result = heap.Allocate(Roots.RunResult, Math.Max(8, call.SlotBytes), BlockKind.Run);
        long stack = ThreadStack.Create(heap, Roots.RunStack);
        var first = ProcessorRecord.Of(memory, AddProcessor(heap));
        var entry = new CapsuleContext(heap, call.Method.Reachable, first.Restart)
            .StartThread(stack, depth: 0, call.Method.Key, new(Step.Finish, result), call.Values);
        memory.Write(first.Slot(0), default(Entry).Then(EntryState.Local).Word);
        memory.Write(first.Restart, entry.Word);
        memory.Write(Roots.RunState, (long)RunState.Running);
    }

    /// <summary>
    /// Outdates the uncaught exceptions that are still on their way, such as those of other branches.
    /// </summary>
    public static void Resume(PersistentMemory memory) =>
        memory.Write(Roots.Resumptions, memory.Read(Roots.Resumptions) + 1);

    /// <summary>Adds an idle processor, at any time, and returns its index.</summary>
    public static int AddProcessor(Heap heap)
    {
        var memory = heap.Memory;
        int index = ProcessorCount(memory);
        if (index == Roots.MaxProcessors)
        {
            throw new PpmException($"A run has at most {Roots.MaxProcessors} processors at a time. Use fewer.");
        }

        heap.Recover();
        long link = Roots.Processors + (index * 8L);
        int bytes = ProcessorRecord.BytesFor(memory.Geometry.DequeSlots);
        long record = memory.Read(link);
        memory.Clear(record != 0 ? record : heap.Allocate(link, bytes, BlockKind.Run), bytes);
        memory.Write(Roots.ProcessorCount, index + 1);
        return index;
    }

    /// <summary>The capsule that the root returns to.</summary>
    public static Pointer Finish(PersistentMemory memory)
    {
        memory.Write(Roots.RunState, (long)RunState.Finished);
        return new(Step.Done);
    }

    /// <summary>A finished run's result, laid out as in a closure.</summary>
    public static byte[] ResultOf(PersistentMemory memory, Invocation call)
    {
        long slot = memory.Read(Roots.RunResult);
        if (call.ResultType != typeof(string))
        {
            return memory.ReadBytes(slot, call.ResultBytes).ToArray();
        }

        string? text = memory.Read(slot) is var block and not 0 ? StoredText.Read(memory, block) : null;
        byte[] result = new byte[Closure.SizeOf(text)];
        new ClosureWriter(result).PutText(text);
        return result;
    }

    /// <summary>
    /// Whether a failure only says that the call's arguments were wrong: an <see cref="ArgumentException"/> from its
    /// very first capsule. There is no work to keep then, and the host ends the run.
    /// </summary>
    public static bool WasRejected(PersistentMemory memory, Invocation call, Exception failure, Pointer failedAt) =>
        failure is ArgumentException
        && failedAt == new Pointer(Step.Run, memory.Read(Roots.RunStack) + ThreadStack.RecordBytes)
        && ClosureHeader.Read(memory, failedAt.Address).Code == call.Method.Key
        && memory.ReadBytes(failedAt.Address + ClosureHeader.Bytes, call.Values.Length).SequenceEqual(call.Values);

    /// <summary>Drops the run, finished or not, and frees all that it holds. No processor may be running.</summary>
    public static void End(Heap heap)
    {
        var memory = heap.Memory;
        heap.Recover();
        memory.Write(Roots.RunState, (long)RunState.None);
        for (int index = Math.Min(ProcessorCount(memory), Roots.MaxProcessors - 1); index >= 0; index--)
        {
            memory.Write(Roots.Processors + (index * 8L), 0);
        }

        memory.Write(Roots.ProcessorCount, 0);
        memory.Write(Roots.RunResult, 0);
        memory.Write(Roots.RunStack, 0);
        heap.FreeChain(Roots.RunBlocks, Block.Next);
    }
}
