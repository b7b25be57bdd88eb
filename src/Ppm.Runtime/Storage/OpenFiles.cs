using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// The files that this process has open. A handle names its memory by id, so each is mapped only once.
/// </summary>
internal static class OpenFiles
{
    private static readonly Dictionary<FileMemory, int> Users = [];
    private static readonly Lock Gate = new();

    /// <param name="file">An opening that tells which file is meant.</param>
    /// <param name="open">Opens it again, for a new memory.</param>
    /// <param name="options">The options of the machine that asks.</param>
    public static FileMemory Acquire(Disk file, Func<Disk> open, MachineOptions options)
    {
        // Opening may take long, and must not hold up the users of other files.
        var memory = Find(file, candidate: null);
        if (memory is null)
        {
            var candidate = FileMemory.Open(open(), options);
            try
            {
                memory = Find(file, candidate) ?? throw new PpmException(candidate.IsFileOf(file)
                    ? $"A copy of the file {file.Name} is open in this process, and their handles cannot be told apart. "
                        + "Dispose of that machine first, or open this file in another process."
                    : $"The file {file.Name} was replaced while it was being opened. Open it again.");
            }
            finally
            {
                if (memory != candidate)
                {
                    candidate.Close(mayWrite: false);
                }
            }
        }

        return memory;
    }

    public static void Release(FileMemory memory)
    {
        lock (Gate)
        {
            if (--Users[memory] > 0)
            {
                return;
            }

            Users.Remove(memory);
            MemoryDirectory.Remove(memory);
        }

        memory.Close(mayWrite: true);
    }

    private static FileMemory? Find(Disk file, FileMemory? candidate)
    {
        lock (Gate)
        {
            foreach (var memory in Users.Keys)
            {
                if (memory.IsFileOf(file))
                {
                    Users[memory]++;
                    return memory;
                }
            }

            if (candidate is null || !candidate.IsFileOf(file) || !MemoryDirectory.TryAdd(candidate))
            {
                return null;
            }

            Users[candidate] = 1;
            return candidate;
        }
    }
}
