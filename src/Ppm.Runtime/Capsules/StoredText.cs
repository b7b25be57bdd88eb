using System.Runtime.InteropServices;
using Ppm.Memory;

namespace Ppm.Capsules;

/// <summary>A string that has a heap block to itself: a result or an exception on its way to a caller.</summary>
internal static class StoredText
{
    public static int BytesOf(string text) => text.Length <= ClosureHeader.MaxClosureBytes / 2 - 8
        ? text.Length * 2
        : throw new PpmException("A result takes more than 128 MiB. Keep long texts in a PArray<char>.");

    public static void Write(PersistentMemory memory, long block, string text) =>
        MemoryMarshal.AsBytes(text.AsSpan()).CopyTo(memory.WriteBytes(block, text.Length * 2));

    public static string Read(PersistentMemory memory, long block)
    {
        long bytes = memory.Read(block + Block.Bytes);
        return (ulong)bytes <= ClosureHeader.MaxClosureBytes
            ? new(MemoryMarshal.Cast<byte, char>(memory.ReadBytes(block, (int)bytes)))
            : throw PpmException.Damaged($"the text at {block} has an impossible length");
    }
}
