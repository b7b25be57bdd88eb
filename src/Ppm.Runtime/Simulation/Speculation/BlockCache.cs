namespace Ppm.Simulation;

/// <summary>
/// The blocks in a processor's ephemeral memory during one attempt. The least recently used gives way.
/// </summary>
internal sealed class BlockCache(long capacity)
{
    private readonly Dictionary<long, int> lineOf = [];

    // A ring through line 0, which holds no block. The line after it is the newest.
    private Line[] lines = new Line[8];

    public void Clear()
    {
        if (lineOf.Count > 0)
        {
            for (int line = lineOf.Count; line > 0; line--)
            {
                // Removing takes time by the blocks in use, and clearing by the most that ever were.
                lineOf.Remove(lines[line].Block);
            }

            lines[0] = default;
        }
    }

    /// <summary>
    /// Whether the access takes a transfer: a read that misses, or the write that makes a block dirty.
    /// </summary>
    public bool Touch(long block, bool isWrite)
    {
        int line = lines[0].Older;
        bool isHit = line != 0 && lines[line].Block == block;
        if (!isHit)
        {
            isHit = lineOf.TryGetValue(block, out line);
            line = isHit ? Unlink(line) : Admit(block);
            (lines[line].Newer, lines[line].Older) = (0, lines[0].Older);
            lines[lines[0].Older].Newer = line;
            lines[0].Older = line;
        }

        bool isTransfer = isWrite ? !lines[line].IsDirty : !isHit;
        lines[line].IsDirty |= isWrite;
        return isTransfer;
    }

    private int Admit(long block)
    {
        int line = lineOf.Count + 1;
        if (line > capacity)
        {
            line = Unlink(lines[0].Newer);
            lineOf.Remove(lines[line].Block);
        }
        else if (line == lines.Length)
        {
            Array.Resize(ref lines, line * 2);
        }

        lineOf.Add(block, line);
        lines[line] = new() { Block = block };
        return line;
    }

    private int Unlink(int line)
    {
        lines[lines[line].Newer].Older = lines[line].Older;
        lines[lines[line].Older].Newer = lines[line].Newer;
        return line;
    }

    private struct Line
    {
        public long Block;
        public int Newer;
        public int Older;
        public bool IsDirty;
    }
}
