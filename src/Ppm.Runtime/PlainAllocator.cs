using Ppm.Memory;
using Ppm.Scheduling;

namespace Ppm;

/// <summary>
/// The host's allocations. Plain code does not say when a method returns, so scratch lasts until disposal.
/// </summary>
internal sealed class PlainAllocator(IEngine engine) : Allocator, IDisposable
{
    private readonly List<Handle> scratch = [];

    public override PersistentMemory Memory => engine.Memory;

    protected override bool IsCapsule => false;

    public override Handle Allocate(ElementType element, long length)
    {
        long bytes = element.BytesOf(length);
        var handle = engine.UseHeap(heap => heap.HandleOf(heap.Allocate(link: 0, bytes, BlockKind.Array), length));
        Memory.Clear(handle.Address, bytes);
        return Memory.Track(handle, element, owner: 0);
    }

    public override Handle Scratch(ElementType element, long length)
    {
        long bytes = element.BytesOf(length);
        long block = engine.UseHeap(heap => heap.Allocate(link: 0, bytes, BlockKind.HostScratch));
        scratch.Add(Memory.Track(new(Memory.Id, block, length, Handle.ScratchStamp), element, owner: 0));
        return scratch[^1];
    }

    public override void Free(Handle handle, ElementType element) =>
        Release(handle, heap => heap.RequireFreeable(handle, element));

    public void Dispose()
    {
        foreach (var handle in scratch)
        {
            Release(handle, check: null);
        }

        scratch.Clear();
    }

    private void Release(Handle handle, Action<Heap>? check)
    {
        Memory.Untrack(engine.UseHeap(heap =>
        {
            check?.Invoke(heap);
            heap.Free(handle.Address);
            return handle;
        }));
    }
}
