using System.Runtime.CompilerServices;
using Ppm.Capsules;
using Ppm.CompilerServices;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>What a file keeps of a method, to notice a change and to show a call stack without the program.</summary>
/// <param name="Key">What its closures store.</param>
/// <param name="Name">Its signature and type arguments.</param>
/// <param name="File">Its source file.</param>
/// <param name="Lines">The source line of each state.</param>
/// <param name="Types">The types that its closures hold or lead to.</param>
internal sealed record StoredMethod(long Key, string Name, string File, long[] Lines, TypeLayout[] Types)
{
    public static StoredMethod Of(PersistentMethod method) => new(
        method.Key,
        method.Name,
        method.File,
        [.. Enumerable.Range(0, method.StateCount).Select(state => (long)method.LineOf(state))],
        [.. method.SavedTypes.SelectMany(TypeLayout.Of).Distinct()]);

    public static StoredMethod Read(RecordReader reader) => new(
        reader.GetNumber(), reader.GetText(), reader.GetText(), reader.GetList(line =>
            line.GetNumber()), reader.GetList(TypeLayout.Read));

    public static void Write(RecordWriter writer, StoredMethod method) => writer
        .Put(method.Key).Put(method.Name).Put(method.File)
        .Put(method.Lines, (lines, line) => lines.Put(line))
        .Put(method.Types, TypeLayout.Write);
}

/// <summary>The call that a run was started with, and the code that has last worked on it.</summary>
/// <param name="Name">The name under which its result is to be remembered, if any.</param>
/// <param name="Call">The call.</param>
/// <param name="ResultType">The type of its result.</param>
/// <param name="Methods">The methods that it can reach.</param>
internal sealed record RunDescription(string? Name, CallIdentity Call, TypeLayout[] ResultType, StoredMethod[] Methods)
{
    private static readonly ConditionalWeakTable<PersistentMethod, byte[]> EncodedMethods = [];

    public static string? NameOf(PersistentMemory memory) => ReadName(new(memory, memory.Read(FileRoots.Run)));

    public static RunDescription Read(PersistentMemory memory)
    {
        RecordReader reader = new(memory, memory.Read(FileRoots.Run));
        return new(
            ReadName(reader), reader.GetCall(), reader.GetList(TypeLayout.Read), reader.GetList(StoredMethod.Read));
    }

    /// <summary>Replaces the description. The old one hangs from the new until it is freed.</summary>
    public static void Write(Heap heap, string? name, Invocation call)
    {
        var memory = heap.Memory;
        byte[] content = new RecordWriter()
            .Put(name ?? "")
            .Put(call.Identity)
            .Put(TypeLayout.Of(call.ResultType), TypeLayout.Write)
            .PutRaw(EncodedMethods.GetValue(call.Method, Encode))
            .ToBlock();
        long block = memory.Read(FileRoots.Run);
        if (block == 0 || memory.Read(block + Block.Bytes) != content.Length
            || !memory.ReadBytes(block, content.Length).SequenceEqual(content))
        {
            block = StagedBlock.Insert(heap, FileRoots.Run, content, next: block);
        }

        heap.FreeChain(block + Block.Link);
    }

    private static string? ReadName(RecordReader reader) => reader.GetText() is { Length: > 0 } name ? name : null;

    private static byte[] Encode(PersistentMethod root) =>
        new RecordWriter().Put([.. root.Reachable.Known.Select(StoredMethod.Of)], StoredMethod.Write).Written.ToArray();
}
