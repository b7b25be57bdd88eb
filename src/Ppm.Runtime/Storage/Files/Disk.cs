using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// One opening of a file: the layer under all storage code. Tests override it to cut the power or fill the disk.
/// </summary>
internal class Disk : IDisposable
{
    public const long MaxFileBytes = Handle.AddressMask + 1;

    private const int SeekData = 3;
    private const int FileSizeLimit = 1;
    private const int CloseOnExec = 0x80000;
    private const long Tmpfs = 0x01021994;

    // ext4, XFS and tmpfs. Others have called a range a hole while a mapping held data for it.
    private static readonly long[] ExactAboutHoles = [0xEF53, 0x58465342, Tmpfs];

    private readonly FileStream stream;
    private readonly SafeFileHandle file;
    private readonly string path;
    private readonly bool knowsHoles;
    private Mapping? mapping;
    private long mappedInUse;

    public Disk(string path, FileAccess access)
    {
        this.path = Path.GetFullPath(path);
        stream = OpenStream(access);
        file = stream.SafeFileHandle;
        Locks = new(file, Name);
        knowsHoles = Libc.DescribeFileSystem(file, out var system) == 0 && ExactAboutHoles.Contains(system.Type);
        NeedsRoomToRead = system.Type == Tmpfs;
    }

    /// <summary>The path, for messages.</summary>
    public string Name => PrintableText.Quote(path);

    public FileLocks Locks { get; }

    /// <summary>Whether even a load from a hole in the mapping takes a block, and so may raise SIGBUS.</summary>
    public bool NeedsRoomToRead { get; }

    public Mapping Mapping => mapping ?? throw new ObjectDisposedException(nameof(Machine));

    public long Length => RandomAccess.GetLength(file);

    /// <summary>The length past which the system would kill this process for writing.</summary>
    public static long LengthLimit =>
        Libc.GetLimit(FileSizeLimit, out var limit) == 0 ? (long)Math.Min(limit.Current, MaxFileBytes) : MaxFileBytes;

    /// <summary>Changes whenever the system's cache of the file may have been lost.</summary>
    public virtual Guid BootId => field != Guid.Empty ? field : field = ReadBootId();

    public void Map(long maxBytes)
    {
        long least = Math.Clamp(Length, 1 << 20, MaxFileBytes);
        long most = Math.Clamp(Math.Max(maxBytes, least), MachineOptions.DefaultMaxBytes, MaxFileBytes);
        mapping = Mapping.TryCreate(file, least, most)
            ?? throw Failure("mapped into memory", Marshal.GetLastPInvokeError());
    }

    /// <summary>Notes how much of the mapping users may hold spans of.</summary>
    public void Expose(long bytes) => mappedInUse = Math.Max(mappedInUse, bytes);

    /// <summary>Fills the buffer, unless the file ends first. Returns the number of bytes read.</summary>
    public int Read(long offset, Span<byte> buffer)
    {
        try
        {
            int done = 0;
            while (done < buffer.Length && RandomAccess.Read(file, buffer[done..], offset + done) is var read and > 0)
            {
                done += read;
            }

            return done;
        }
        catch (IOException exception)
        {
            throw Failure("read", exception);
        }
    }

    public virtual void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(file, bytes, offset);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw Failure("written", exception);
        }
    }

    /// <summary>Waits until a range, and the file's length, would survive a power cut.</summary>
    public virtual void Flush(long offset, long bytes)
    {
        if (Mapping.Flush(offset, bytes) is var error and not 0)
        {
            throw Failure("flushed", error);
        }
    }

    /// <summary>Makes the file's name survive a power cut, if its folder may be read.</summary>
    public void FlushName()
    {
        if (Libc.Open(Path.GetDirectoryName(path)!, CloseOnExec) is var descriptor and >= 0)
        {
            using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
            _ = Libc.Sync(folder);
        }
    }

    public virtual void SetLength(long bytes)
    {
        try
        {
            RandomAccess.SetLength(file, bytes);
        }
        catch (Exception exception) when (exception is IOException or ArgumentOutOfRangeException)
        {
            throw Failure("resized", exception);
        }
    }

    /// <summary>Gives a range its blocks, so that a store to it cannot fail. False if the disk is full.</summary>
    public virtual bool TryReserve(long offset, long bytes)
    {
        long length = Length;
        if (Libc.DescribeFileSystem(file, out var system) == 0
            && system.Blocks > 0
            && (offset + bytes - length) / system.BlockBytes > system.FreeBlocks)
        {
            return false;
        }

        int error;
        do
        {
            error = Libc.ErrorOf(Libc.Allocate(file, 0, offset, bytes));
        }
        while (error == Libc.Interrupted);
        if (error == Libc.NotSupported)
        {
            AppendZeros(offset + bytes);
        }
        else if (error != 0)
        {
            SetLength(length);
            return error is Libc.NoSpace or Libc.OverQuota or Libc.FileTooLarge
                ? false
                : throw Failure("extended", error);
        }

        return true;
    }

    /// <summary>The first offset, from this one on, that is not known to be zero without reading it.</summary>
    public long NextData(long offset)
    {
        long data = knowsHoles ? Libc.Seek(file, offset, SeekData) : offset;
        return Libc.ErrorOf(data) == Libc.NoSuchData ? long.MaxValue : Math.Max(data, offset);
    }

    public void Dispose()
    {
        if (!file.IsClosed)
        {
            Interlocked.Exchange(ref mapping, null)?.Retire(mappedInUse);
            Locks.ReleaseAll();
            stream.Dispose();
        }
    }

    private static Guid ReadBootId()
    {
        try
        {
            return Guid.Parse(File.ReadAllBytes("/proc/sys/kernel/random/boot_id").AsSpan().TrimEnd((byte)'\n'));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or FormatException)
        {
            throw new PpmException(
                "The system's boot id cannot be read, so a reboot would go unnoticed. Mount /proc.", exception);
        }
    }

    private FileStream OpenStream(FileAccess access)
    {
        if (!OperatingSystem.IsLinux() || !Libc.IsAvailable)
        {
            throw new PpmException(
                "A machine on a file needs Linux on x64 or Arm64. Use a container or WSL; Machine.Simulate runs anywhere.");
        }

        FileStreamOptions options =
            new() { Access = access, Share = FileShare.ReadWrite | FileShare.Delete, BufferSize = 0 };
        if (access != FileAccess.Read)
        {
            (options.Mode, options.UnixCreateMode) =
                (FileMode.OpenOrCreate, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }

        try
        {
            var opened = Directory.Exists(path)
                ? throw new IOException("It is a folder.")
                : new FileStream(path, options);
            if (!opened.CanSeek)
            {
                opened.Dispose();
                throw new IOException("It is not a regular file.");
            }

            return opened;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new PpmException(
                $"The file {Name} cannot be opened: {PrintableText.Escape(exception.Message)} "
                + "Check the path, that its folder exists, and its permissions.",
                exception);
        }
    }

    private void AppendZeros(long end)
    {
        byte[] zeros = new byte[1 << 16];
        for (long offset = Length; offset < end; offset += zeros.Length)
        {
            Write(offset, zeros.AsSpan(0, (int)Math.Min(zeros.Length, end - offset)));
        }
    }

    private PpmException Failure(string action, int error) =>
        Failure(action, new IOException(Marshal.GetPInvokeErrorMessage(error)));

    private PpmException Failure(string action, Exception cause) => new(
        $"The file {Name} cannot be {action}: {PrintableText.Escape(cause.Message)}. "
        + "Check that it is a regular file on a sound local disk with free space, and try again.",
        cause);
}
