using Ppm.Memory;

namespace Ppm.Runtime.Tests;

/// <summary>Memory for the heap alone, whose one user dies at a chosen write and changes nothing after it.</summary>
internal sealed class CrashingMemory(int alignment)
    : PersistentMemory(1, new(64, 4096, alignment, 4, 1024, 4096, 1 << 20))
{
    private readonly byte[] bytes = new byte[1 << 20];

    public int WritesLeft { get; set; } = int.MaxValue;

    public override void Clear(long address, long count) => WriteBytes(address, (int)count).Clear();

    public override void Grow(long end)
    {
        if (end > bytes.Length)
        {
            throw new PpmException("Full.");
        }
    }

    public override bool IsProcessorDead(int processor) => true;

    public override bool IsHolderDead(long holder) => true;

    public override void AwaitHolder(long holder) => throw new NotSupportedException();

    public override ref byte Locate(Handle handle, long index, long count, int elementBytes, AccessKind kind) =>
        throw new NotSupportedException();

    public override bool CompareAndSwap(Handle cell, int size, ulong expected, ulong desired, bool isResultRead) =>
        throw new NotSupportedException();

    protected override long ReadIndirect(long address) => BitConverter.ToInt64(ReadBytes(address, 8));

    protected override void WriteIndirect(long address, long value) =>
        BitConverter.TryWriteBytes(WriteBytes(address, 8), value);

    protected override void CamIndirect(long address, long expected, long desired)
    {
        if (Read(address) == expected)
        {
            Write(address, desired);
        }
    }

    protected override ref byte LocateIndirect(long address, int count, bool write)
    {
        if (write && WritesLeft-- <= 0)
        {
            throw new OperationCanceledException();
        }

        return ref address >= 0 && address <= bytes.Length - count ? ref bytes[address] : ref Outside();
    }

    private static ref byte Outside() => throw PpmException.Damaged("an address is outside the memory");
}
