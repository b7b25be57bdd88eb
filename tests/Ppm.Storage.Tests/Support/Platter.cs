namespace Ppm.Storage.Tests.Support;

/// <summary>
/// What a disk may hold of one file: for each sector, and for the length, any value that it has had since it was last
/// flushed. Stores through the mapping count, since the file itself is read at each write of the header and each flush.
/// </summary>
internal sealed class Platter
{
    private const int SectorBytes = 512;

    private static readonly byte[] Blank = new byte[SectorBytes];

    private readonly string path;
    private readonly Guid? bootId;
    private readonly List<byte[][]> sectors = [];
    private long[] lengths = [];
    private int flushes;

    public Platter(string path, bool isThisBoot = false)
    {
        (this.path, bootId) = (path, isThisBoot ? null : Guid.NewGuid());
        Observe(File.Exists(path) ? File.ReadAllBytes(path) : []);
        Settle(0, long.MaxValue / 2);
    }

    /// <summary>Is told what a power cut could leave, just before each flush.</summary>
    public Action<Cut>? OnFlush { get; set; }

    /// <summary>The flush at which the process dies: it and all later operations fail.</summary>
    public int DeadFromFlush { get; set; } = int.MaxValue;

    public bool IsDead => flushes > DeadFromFlush;

    public Machine Open(MachineOptions options) => new(new FileEngine(() => new Layer(this), options));

    public Cut Now()
    {
        lock (sectors)
        {
            Observe(File.ReadAllBytes(path));
            return new([.. sectors], lengths);
        }
    }

    private void Observe(byte[] file)
    {
        lengths = [.. lengths, file.Length];
        for (int index = 0; index < file.Length / SectorBytes; index++)
        {
            var sector = file.AsSpan(index * SectorBytes, SectorBytes);
            if (index == sectors.Count)
            {
                // The write that makes a file longer reaches the disk before its length does.
                sectors.Add([index == 0 ? sector.ToArray() : Blank]);
            }

            if (!sector.SequenceEqual(sectors[index][^1]))
            {
                sectors[index] = [.. sectors[index], sector.ToArray()];
            }
        }
    }

    private void Settle(long offset, long bytes)
    {
        lengths = lengths[^1..];
        for (long index = offset / SectorBytes; index < sectors.Count && index * SectorBytes < offset + bytes; index++)
        {
            sectors[(int)index] = sectors[(int)index][^1..];
        }
    }

    private void RequireLife()
    {
        if (IsDead)
        {
            throw new PpmException("The process is dead.");
        }
    }

    internal sealed record Cut(byte[][][] Sectors, long[] Lengths)
    {
        public bool FallsBackToMemory => (Fallback)Sectors[0][^1][FileHeader.FallbackOffset] == Fallback.Memory;

        /// <summary>
        /// The four extremes, in which the header and the rest are each oldest or newest, and then random mixes.
        /// </summary>
        public byte[] Outcome(int number)
        {
            Random random = new(number);
            byte[] file = new byte[Pick(Lengths, isHeader: false)];
            for (int index = 0; index < file.Length / SectorBytes; index++)
            {
                Pick(Sectors[index], isHeader: index == 0).CopyTo(file, index * SectorBytes);
            }

            return file;

            T Pick<T>(T[] versions, bool isHeader) =>
                number >= 4 ? versions[random.Next(versions.Length)] : (number & (isHeader ? 1 : 2)) == 0 ? versions[0]
                    : versions[^1];
        }
    }

    private sealed class Layer(Platter platter) : Disk(platter.path, FileAccess.ReadWrite)
    {
        public override Guid BootId => platter.bootId ?? base.BootId;

        public override void Write(long offset, ReadOnlySpan<byte> bytes)
        {
            platter.RequireLife();
            base.Write(offset, bytes);
            if (offset == 0 && platter.OnFlush is not null)
            {
                platter.Now();
            }
        }

        public override void Flush(long offset, long bytes)
        {
            lock (platter.sectors)
            {
                platter.flushes++;
                platter.RequireLife();
                platter.OnFlush?.Invoke(platter.Now());
                platter.Settle(offset, bytes);
            }
        }
    }
}
