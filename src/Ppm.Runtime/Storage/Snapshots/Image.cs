using System.Buffers;
using System.Runtime.InteropServices;

namespace Ppm.Storage;

/// <summary>
/// Where a copy of the memory, less the header, lies in the file. It is a ring: byte x is at the one offset of its
/// window that equals Origin + x, modulo Length. So a copy into another window, even one that overlaps, overwrites
/// nothing of the old one, and a snapshot can make way for a growing memory with no room to spare.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Image(long Start, long Length, long Origin)
{
    /// <summary>A checksum covers no more, so that opening a large file stays quick.</summary>
    public const long MaxCheckedBytes = 256 << 20;

    private const int PieceBytes = 256 << 10;
    private const int LeastPiecesToShare = 128;

    public long End => Start + Length;

    public static Image At(long start, long length) => new(start, length, start);

    public static Image OfMemory(long length) => At(FileHeader.Bytes, length);

    /// <summary>The file offset of a byte, and how many bytes lie in order from there.</summary>
    public (long Offset, long Bytes) Find(long index)
    {
        long inWindow = (((Origin + index - Start) % Length) + Length) % Length;
        return (Start + inWindow, Math.Min(Length - inWindow, Length - index));
    }

    public uint Checksum(Disk disk)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(PieceBytes);
        uint checksum = 0;
        for (long index = 0, end = Math.Min(Length, MaxCheckedBytes); index < end;)
        {
            var (offset, bytes) = Find(index);
            var piece = buffer.AsSpan(0, (int)Math.Min(Math.Min(bytes, end - index), PieceBytes));
            checksum = Crc.Of(piece[..disk.Read(offset, piece)], checksum);
            index += piece.Length;
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return checksum;
    }

    public bool HasSameBytesAs(Image other, Disk disk) =>
        Length == other.Length && PiecesTo(other, disk).TrueForAll(piece => piece.IsEqual(disk));

    /// <summary>Writes only the pieces that differ, so that unchanged data costs the disk nothing.</summary>
    public void CopyTo(Image target, Disk disk)
    {
        var pieces = PiecesTo(target, disk);
        LoadInParallel(pieces.FindAll(piece => piece.IsTargetBlank), disk.Mapping);
        foreach (var piece in pieces)
        {
            if (piece.IsTargetBlank || !piece.IsEqual(disk))
            {
                disk.Write(piece.To, disk.Mapping.View(piece.From, piece.Bytes));
            }
        }
    }

    // A first write spends most of its time on getting pages, and the writes to one file take turns.
    private static void LoadInParallel(List<Piece> pieces, Mapping mapping)
    {
        if (pieces.Count >= LeastPiecesToShare)
        {
            Parallel.For(0, pieces.Count, index => mapping.Load(pieces[index].To, pieces[index].Bytes));
        }
    }

    // Holes are found before anything is read, since the kernel's reading ahead fills them.
    private List<Piece> PiecesTo(Image target, Disk disk)
    {
        List<Piece> pieces = [];
        Holes sourceHoles = new(disk), targetHoles = new(disk);
        for (long index = 0; index < Length;)
        {
            var (from, to) = (Find(index), target.Find(index));
            int bytes = (int)Math.Min(Math.Min(from.Bytes, to.Bytes), PieceBytes - (to.Offset % PieceBytes));
            bool isTargetBlank = targetHoles.Cover(to.Offset, bytes);
            if (from.Offset != to.Offset && !(isTargetBlank && sourceHoles.Cover(from.Offset, bytes)))
            {
                pieces.Add(new(from.Offset, to.Offset, bytes, isTargetBlank));
            }

            index += bytes;
        }

        return pieces;
    }

    private readonly record struct Piece(long From, long To, int Bytes, bool IsTargetBlank)
    {
        public bool IsEqual(Disk disk) => disk.Mapping.View(From, Bytes).SequenceEqual(disk.Mapping.View(To, Bytes));
    }
}
