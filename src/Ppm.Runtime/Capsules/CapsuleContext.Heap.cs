using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.CompilerServices;

// What a capsule keeps on the heap: arrays, and strings that are too long for a result slot.
public sealed partial class CapsuleContext
{
    private readonly Journal journal;

    // Whether this capsule must end through Settle, which also reports a refusal that user code has swallowed.
    private bool needsSettling;

    internal Allocator Allocator { get; }

    /// <summary>
    /// Writes a string into the caller's result slot, which takes <see cref="Closure.TextResultBytes"/>.
    /// </summary>
    public void ResultText(string? text, int offset = 0)
    {
        long block = text is null ? 0 : StoreText(text);
        Result(Closure.TextResultBytes, offset).Put(block);
    }

    /// <summary>
    /// The string for the word in a result slot. Take each such result, used or not, so that it is freed.
    /// </summary>
    public string? TakeText(long result)
    {
        if (result == 0)
        {
            return null;
        }

        string text = StoredText.Read(memory, result);
        needsSettling = true;
        journal.Release(result);
        return text;
    }

    private long StoreText(string text)
    {
        long block = AllocateBlock(StoredText.BytesOf(text), BlockKind.Run);
        StoredText.Write(memory, block, text);
        return block;
    }

    // A full memory is not the user's to catch: a restart might find room, and a run cannot go back from a handler.
    private long AllocateBlock(long bytes, BlockKind kind)
    {
        needsSettling = true;
        try
        {
            return journal.Allocate(limit, bytes, kind);
        }
        catch (PpmException exception)
        {
            Refuse(exception);
            throw;
        }
    }

    private Pointer Settle(Pointer next)
    {
        needsSettling = false;
        return refusal is null ? journal.Close(ThreadStack.Of(memory, limit), next) : throw refusal;
    }

    private sealed class CapsuleAllocator(CapsuleContext context) : Allocator
    {
        public override PersistentMemory Memory => context.memory;

        protected override bool IsCapsule => true;

        public override Handle Allocate(ElementType element, long length)
        {
            long bytes = element.BytesOf(length);
            long block = context.AllocateBlock(bytes, BlockKind.Array);
            Memory.Clear(block, bytes);
            return Memory.Track(context.heap.HandleOf(block, length), element, owner: 0);
        }

        public override Handle Scratch(ElementType element, long length) => context.Scratch(element, length);

        public override void Free(Handle handle, ElementType element)
        {
            context.heap.RequireFreeable(handle, element);
            context.needsSettling = true;
            if (!context.journal.Release(handle.Address))
            {
                throw new ArgumentException("This array is freed already. Free each array once.");
            }

            Memory.Untrack(handle);
        }
    }
}
