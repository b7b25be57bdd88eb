using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Ppm.Storage;

/// <summary>The offsets that processes lock to agree with each other. They lie past any file's end.</summary>
/// <remarks>Whoever needs several takes them in the order Pause, Host, Header.</remarks>
internal static class LockByte
{
    /// <summary>Exclusive, while the header or a snapshot is changed.</summary>
    public const long Header = 1L << 48;

    /// <summary>Exclusive, while a host uses the catalog, the heap or the run's record.</summary>
    public const long Host = Header + 1;

    /// <summary>Exclusive, while all processors are to stay at a boundary.</summary>
    public const long Pause = Header + 2;

    /// <summary>Shared by the machines whose processors are not paused.</summary>
    public const long Running = Header + 3;

    /// <summary>Shared by the machines that have joined the run and not yet left it.</summary>
    public const long InRun = Header + 4;

    /// <summary>Shared by the processes that may write, from their first write until they close the file.</summary>
    public const long Writing = Header + 5;

    /// <summary>Shared by those of them that want snapshots.</summary>
    public const long WantsSnapshots = Header + 6;

    public const long MaxSession = (1L << 46) - 1;

    /// <summary>Exclusive: the owner of a processor's record.</summary>
    public static long Processor(int index) => Header + 4096 + index;

    /// <summary>Exclusive: the process that holds the heap's lock under this number is alive.</summary>
    public static long Session(long session) => (2L << 48) + (session & MaxSession);

    /// <summary>Exclusive, while the array whose name has this hash is filled.</summary>
    public static long Filling(long nameHash) => (3L << 48) + (nameHash & ((1L << 48) - 1));
}

/// <summary>
/// Locks that belong to one opening of a file. The kernel drops them when their process dies, and never for a pause or
/// for the closing of another descriptor. They do not exclude the threads that share the opening.
/// </summary>
internal sealed class FileLocks(SafeFileHandle file, string name)
{
    private const int Query = 36;
    private const int Try = 37;
    private const int Wait = 38;
    private const short Shared = 0;
    private const short Exclusive = 1;
    private const short Unlocked = 2;

    public Held Take(long offset)
    {
        Control(Wait, Exclusive, offset);
        return new(this, offset);
    }

    public Held Share(long offset)
    {
        Control(Wait, Shared, offset);
        return new(this, offset);
    }

    public bool TryTake(long offset) => Control(Try, Exclusive, offset) is not null;

    public bool IsHeldByOthers(long offset) => Control(Query, Exclusive, offset) != Unlocked;

    public void Release(long offset) => Control(Try, Unlocked, offset);

    /// <summary>
    /// Closing is not enough: a child that is being started holds the opening until it has loaded its program.
    /// </summary>
    public void ReleaseAll()
    {
        Libc.LockRange everything = new(Unlocked, 0, 0, 0, 0);
        _ = Libc.ControlLock(file, Try, ref everything);
    }

    private short? Control(int command, short type, long offset)
    {
        while (true)
        {
            Libc.LockRange range = new(type, 0, offset, 1, 0);
            switch (Libc.ErrorOf(Libc.ControlLock(file, command, ref range)))
            {
                case 0:
                    return range.Type;
                case Libc.Interrupted:
                    continue;
                case Libc.WouldBlock or Libc.AccessDenied when command == Try:
                    return null;
                case var error:
                    throw new PpmException(
                        $"The file {name} cannot be locked: {Marshal.GetPInvokeErrorMessage(error)}. Keep it on a local disk.");
            }
        }
    }

    public readonly struct Held(FileLocks locks, long offset) : IDisposable
    {
        public void Dispose() => locks.Release(offset);
    }
}
