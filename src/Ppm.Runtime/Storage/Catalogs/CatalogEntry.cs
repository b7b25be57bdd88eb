using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Storage;

internal enum EntryKind
{
    Array = 1,
    Result = 2,
}

/// <summary>A name in the catalog: four words, and then a record that starts with the name and the type.</summary>
/// <param name="Memory">The catalog's memory.</param>
/// <param name="Link">The word that leads to the entry, until the catalog changes.</param>
/// <param name="Address">The entry's block.</param>
internal readonly record struct CatalogEntry(PersistentMemory Memory, long Link, long Address)
{
    /// <summary>A hash of the name, whose two low bits are the <see cref="EntryKind"/>.</summary>
    public const int KeyField = 0;

    /// <summary>The array's block, and the tag that the block had when it was allocated.</summary>
    public const int DataField = 8;
    public const int TagField = 16;

    /// <summary>1 from when the array is filled until it is about to be freed. Always 1 for a result.</summary>
    public const int IsReadyField = 24;

    private const int WordBytes = 32;

    public long Key => Memory.Read(Address + KeyField);

    public EntryKind Kind => (EntryKind)(Key & 3);

    public long Data => Memory.Read(Address + DataField);

    public bool IsReady => Memory.Read(Address + IsReadyField) != 0;

    /// <summary>Whether the entry still leads to the block that it was given.</summary>
    public bool HasData => Data != 0 && Memory.Read(Data + Block.Tag) == Memory.Read(Address + TagField);

    public string Name => Read().GetText();

    public static long KeyOf(EntryKind kind, string name) => (StableHash.Of(name) & ~3L) | (long)kind;

    public static byte[] ForArray(string name, Type element, long length) =>
        Start(name, element).Put(length).ToBlock(KeyOf(EntryKind.Array, name), 0, 0, 0);

    public static byte[] ForResult(string name, Invocation call, byte[] result) =>
        Start(name, call.ResultType).Put(call.Identity).Put(result).ToBlock(KeyOf(EntryKind.Result, name), 0, 0, 1);

    public (TypeLayout[] Type, long Length) ReadArray()
    {
        var reader = ReadType(out var type);
        return (type, reader.GetNumber());
    }

    public (TypeLayout[] Type, CallIdentity Call, byte[] Value) ReadResult()
    {
        var reader = ReadType(out var type);
        return (type, reader.GetCall(), reader.GetBytes());
    }

    private static RecordWriter Start(string name, Type type) =>
        new RecordWriter().Put(name).Put(TypeLayout.Of(type), TypeLayout.Write);

    private RecordReader Read() => new(Memory, Address, WordBytes);

    private RecordReader ReadType(out TypeLayout[] type)
    {
        var reader = Read();
        reader.GetText();
        type = reader.GetList(TypeLayout.Read);
        return type.Length > 0 ? reader : throw PpmException.Damaged($"the catalog's record at {Address} has no type");
    }
}
