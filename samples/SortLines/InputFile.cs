using Ppm;

namespace SortLines;

/// <summary>The input as bytes. Its text is those bytes, with a newline added if the last line has none.</summary>
internal sealed class InputFile : IDisposable
{
    private const int BytesPerRead = 1 << 22;

    private readonly FileStream file;

    private InputFile(FileStream file)
    {
        this.file = file;
        Length = file.Length;
        byte[] start = new byte[Math.Min(Length, 4096)];
        file.ReadExactly(start);
        if (WideEncoding(start) is { } encoding)
        {
            throw new InvalidDataException(
                $"{file.Name} is {encoding} text, whose lines cannot be sorted as bytes. "
                + $"Convert it first: iconv -f {encoding} -t UTF-8.");
        }

        file.Position = Math.Max(0, Length - 1);
        TextLength = file.ReadByte() is -1 or '\n' ? Length : Length + 1;
    }

    public long TextLength { get; }

    private long Length { get; }

    public static InputFile Open(string path)
    {
        var file = Directory.Exists(path)
            ? throw new IOException($"The input {path} is a folder. Name a file.")
            : new FileStream(
                path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        try
        {
            return file.CanSeek
                ? new(file)
                : throw new IOException(
                    $"The input {path} is a pipe, which cannot be read again after a kill. Save it to a file.");
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public void CopyTo(PArray<byte> text, Action<double> progress)
    {
        file.Position = 0;
        for (long part = 0; part * BytesPerRead < Length; part++)
        {
            file.ReadExactly(Lines.PartOf(text.Slice(0, Length), part, BytesPerRead).Write());
            progress((double)file.Position / Length);
        }

        if (file.ReadByte() != -1)
        {
            throw new IOException($"{file.Name} is growing. Sort it when it is complete.");
        }

        if (TextLength > Length)
        {
            text[Length] = (byte)'\n';
        }
    }

    /// <summary>Compares every byte, since an edit may keep both the size and the time of a file.</summary>
    public bool Matches(PArray<byte> text, Action<double> progress)
    {
        byte[] buffer = new byte[BytesPerRead];
        file.Position = 0;
        for (long part = 0; part * BytesPerRead < Length; part++)
        {
            var stored = Lines.PartOf(text.Slice(0, Length), part, BytesPerRead).Read();
            file.ReadExactly(buffer, 0, stored.Length);
            if (!stored.SequenceEqual(buffer.AsSpan(0, stored.Length)))
            {
                return false;
            }

            progress((double)file.Position / Length);
        }

        return true;
    }

    public void Dispose() => file.Dispose();

    private static string? WideEncoding(byte[] start) => start switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..] => "UTF-32",
        [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] => "UTF-16",
        _ when HasZeroHighBytes(start, high: 1) => "UTF-16LE",
        _ when HasZeroHighBytes(start, high: 0) => "UTF-16BE",
        _ => null,
    };

    // Without a byte-order mark, UTF-16 shows as text in which nearly every other byte is zero.
    private static bool HasZeroHighBytes(byte[] start, int high) =>
        start.Length >= 8
        && start.Length % 2 == 0
        && start.Chunk(2).Count(unit => unit[high] == 0 && unit[1 - high] != 0) >= 0.9 * (start.Length / 2);
}
