using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Ppm.Storage;

/// <summary>
/// The system calls that .NET does not offer, with the numbers and layouts of Linux on x64 and Arm64.
/// </summary>
internal static partial class Libc
{
    public const int Interrupted = 4;
    public const int NoSuchData = 6;
    public const int WouldBlock = 11;
    public const int AccessDenied = 13;
    public const int FileTooLarge = 27;
    public const int NoSpace = 28;
    public const int NotSupported = 95;
    public const int OverQuota = 122;

    private const string Library = "libc";

    public static bool IsAvailable =>
        OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64;

    /// <summary>The error of a call that returns -1 on failure, or 0.</summary>
    public static int ErrorOf(long result) => result == -1 ? Marshal.GetLastPInvokeError() : 0;

    [LibraryImport(Library, EntryPoint = "fcntl", SetLastError = true)]
    public static partial int ControlLock(SafeFileHandle file, int command, ref LockRange range);

    [LibraryImport(Library, EntryPoint = "fallocate", SetLastError = true)]
    public static partial int Allocate(SafeFileHandle file, int mode, long offset, long bytes);

    [LibraryImport(Library, EntryPoint = "lseek", SetLastError = true)]
    public static partial long Seek(SafeFileHandle file, long offset, int whence);

    [LibraryImport(Library, EntryPoint = "fstatfs", SetLastError = true)]
    public static partial int DescribeFileSystem(SafeFileHandle file, out FileSystem description);

    [LibraryImport(Library, EntryPoint = "getrlimit", SetLastError = true)]
    public static partial int GetLimit(int resource, out Limit limit);

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "fsync", SetLastError = true)]
    public static partial int Sync(SafeFileHandle file);

    [LibraryImport(Library, EntryPoint = "mmap", SetLastError = true)]
    public static partial nint Map(nint address, long bytes, int protection, int flags, int file, long offset);

    [LibraryImport(Library, EntryPoint = "munmap", SetLastError = true)]
    public static partial int Unmap(nint address, long bytes);

    [LibraryImport(Library, EntryPoint = "msync", SetLastError = true)]
    public static partial int SyncMapped(nint address, long bytes, int flags);

    [LibraryImport(Library, EntryPoint = "madvise", SetLastError = true)]
    public static partial int Advise(nint address, long bytes, int advice);

    [LibraryImport(Library, EntryPoint = "usleep")]
    public static partial int Sleep(uint microseconds);

    [StructLayout(LayoutKind.Sequential)]
    public record struct LockRange(short Type, short Whence, long Start, long Length, int Process);

    [StructLayout(LayoutKind.Sequential, Size = 120)]
    public readonly record struct FileSystem(long Type, long BlockBytes, long Blocks, long FreeBlocks);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Limit(ulong Current, ulong Maximum);
}
