namespace Ppm.Simulation;

/// <summary>Changes to the memory that last only for a re-execution, until they are given back.</summary>
internal sealed class Overlay(Arena arena)
{
    private readonly Trace covered = new();

    /// <summary>The number of ranges that are borrowed.</summary>
    public int Count => covered.Count;

    /// <summary>Disposing of the result gives back all that is borrowed.</summary>
    public Loan Lend() => new(this);

    /// <summary>The bytes, to be changed at will.</summary>
    public Span<byte> Borrow(long address, int bytes)
    {
        var target = arena.Bytes(address, bytes);
        covered.Add(Op.Write, address, bytes, 0).Old = covered.Store(target);
        return target;
    }

    /// <summary>Takes back the plain writes among the first accesses of a trace.</summary>
    public Loan RollBack(Trace trace, int count)
    {
        var loan = Lend();
        for (int index = count - 1; index >= 0; index--)
        {
            if (trace[index] is { IsPlainWrite: true } write)
            {
                trace.OldOf(write).CopyTo(Borrow(write.Address, write.Bytes));
            }
        }

        return loan;
    }

    /// <summary>Gives back all but the first so many ranges.</summary>
    public void GiveBack(int count)
    {
        for (int index = covered.Count - 1; index >= count; index--)
        {
            Trace.Copy(covered.OldOf(covered[index]), arena.Bytes(covered[index].Address, covered[index].Bytes));
        }

        if (count < covered.Count)
        {
            covered.Truncate(count, covered[count].Old);
        }
    }

    public readonly ref struct Loan(Overlay overlay)
    {
        public void Dispose() => overlay.GiveBack(0);
    }
}
