using System.Runtime.CompilerServices;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

// A commit installs its closure and goes straight on. A loop with one commit swaps between two places, and once both
// hold its header only the values are written. The memory is then the same as if the header had been written again.
public sealed partial class CapsuleContext
{
    // The state and size of the last commit at this floor, or 0. It is negated once both places hold its header.
    private long lastCommit;
    private long bothPlaces;

    /// <summary>The number of boundaries that <see cref="TryCommit"/> has passed.</summary>
    internal long Commits { get; private set; }

    /// <summary>As <c>Save</c>, for a commit. Fill the closure, and call <see cref="TryCommit"/> at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureWriter SaveCommit(int state, int bytes, bool guarded = false)
    {
        long commit = ((long)bytes << 16) + state;
        if (lastCommit == -commit)
        {
            long place = closure ^= bothPlaces;
            return new(window.Bytes(place + ClosureHeader.Bytes, bytes));
        }

        var writer = Open(CodeOf(code & ClosureHeader.KeyMask, state, guarded), continuation, bytes, out long address);
        long size = ClosureHeader.Bytes + bytes;
        if (lastCommit == commit && address == floor + size && address + size <= directLimit && closure == floor)
        {
            (commit, bothPlaces) = (-commit, floor ^ address);
        }

        (lastCommit, closure, closureBytes) = (commit, address, size);
        return writer;
    }

    /// <summary>Installs that closure if the method may go straight on. Otherwise return <see cref="Commit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryCommit()
    {
        if (isInterrupted || needsSettling || restartWord.Length == 0)
        {
            return false;
        }

        restartWord.Write(0, new Pointer(Step.Run, closure).Word);
        Commits++;
        return true;
    }

    /// <summary>Ends the capsule, to go on at that closure.</summary>
    public Next Commit() => new(new(Step.Run, closure));
}
