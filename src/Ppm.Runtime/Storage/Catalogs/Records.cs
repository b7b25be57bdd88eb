using System.Buffers;
using System.Runtime.InteropServices;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// Writes the part of a catalog block that never changes: numbers, texts and lists, then their checksum.
/// </summary>
internal sealed class RecordWriter
{
    private readonly ArrayBufferWriter<byte> bytes = new();

    public ReadOnlySpan<byte> Written => bytes.WrittenSpan;

    public RecordWriter Put(long number) => PutRaw(MemoryMarshal.AsBytes([number]));

    public RecordWriter Put(ReadOnlySpan<byte> value) => Put(value.Length).PutRaw(value);

    public RecordWriter Put(string text) => Put(MemoryMarshal.AsBytes(text.AsSpan()));

    public RecordWriter Put(CallIdentity call) =>
        Put(call.Method).Put(call.BytesHash).Put(call.FieldsHash).Put(call.NonHandlesHash).Put(call.Text);

    public RecordWriter Put<T>(T[] items, Action<RecordWriter, T> put)
    {
        Put(items.Length);
        foreach (var item in items)
        {
            put(this, item);
        }

        return this;
    }

    public RecordWriter PutRaw(ReadOnlySpan<byte> value)
    {
        bytes.Write(value);
        return this;
    }

    /// <summary>A block's content, which starts with <paramref name="words"/> that the checksum leaves out.</summary>
    public byte[] ToBlock(params ReadOnlySpan<long> words) =>
        [.. MemoryMarshal.AsBytes(words), .. Written, .. BitConverter.GetBytes(Crc.Of(Written))];
}

/// <summary>Reads what a <see cref="RecordWriter"/> has written.</summary>
internal sealed class RecordReader
{
    private ReadOnlyMemory<byte> rest;

    public RecordReader(PersistentMemory memory, long block, int skippedBytes = 0)
    {
        long bytes = memory.Read(block + Block.Bytes) - skippedBytes;
        if (Block.KindOf(block, memory.Read(block + Block.Tag)) != BlockKind.Catalog
            || bytes is < sizeof(uint) or > 1 << 30)
        {
            throw PpmException.Damaged($"the catalog leads to {block}, where it has no record");
        }

        byte[] record = memory.ReadBytes(block + skippedBytes, (int)bytes).ToArray();
        rest = record.AsMemory(..^sizeof(uint));
        if (Crc.Of(rest.Span) != BitConverter.ToUInt32(record.AsSpan(^sizeof(uint))))
        {
            throw PpmException.Damaged($"the catalog's record at {block} does not match its checksum");
        }
    }

    public long GetNumber() => MemoryMarshal.Read<long>(Take(sizeof(long)));

    public byte[] GetBytes() => Take(GetNumber()).ToArray();

    public string GetText() => new(MemoryMarshal.Cast<byte, char>(Take(GetNumber())));

    public CallIdentity GetCall() => new(GetText(), GetNumber(), GetNumber(), GetNumber(), GetText());

    public T[] GetList<T>(Func<RecordReader, T> get)
    {
        List<T> items = [];
        for (long count = GetNumber(); count > 0; count--)
        {
            items.Add(get(this));
        }

        return [.. items];
    }

    private ReadOnlySpan<byte> Take(long bytes)
    {
        var taken = (ulong)bytes <= (ulong)rest.Length
            ? rest.Span[..(int)bytes]
            : throw PpmException.Damaged("a record of the catalog is cut short");
        rest = rest[taken.Length..];
        return taken;
    }
}
