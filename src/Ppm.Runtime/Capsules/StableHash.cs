using System.Runtime.InteropServices;

namespace Ppm.Capsules;

/// <summary>
/// A hash that is the same in every process and version, since files store it: FNV-1a, then a final mix.
/// </summary>
internal static class StableHash
{
    public static long Of(string text) => Of(MemoryMarshal.AsBytes(text.AsSpan()));

    public static long Of(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 0xCBF29CE484222325;
        foreach (byte value in bytes)
        {
            hash = (hash ^ value) * 0x100000001B3;
        }

        hash = (hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15;
        return (long)(hash ^ (hash >> 29));
    }
}
