using System.Runtime.InteropServices;

namespace Ppm.Capsules;

/// <summary>
/// A part of a parallel loop. Plain and persistent runs both split it here, so they see the same parts.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct LoopRange(long From, long To, long Grain)
{
    public bool IsEmpty => From >= To;

    public bool IsLeaf => !IsEmpty && Length <= (ulong)Grain;

    public LoopRange Left => this with { To = Middle };

    public LoopRange Right => this with { From = Middle };

    private ulong Length => (ulong)(To - From);

    private long Middle => From + (long)(Length / 2);
}
