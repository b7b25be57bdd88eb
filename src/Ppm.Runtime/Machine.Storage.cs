using Ppm.Storage;

namespace Ppm;

public sealed partial class Machine
{
    /// <summary>
    /// Opens a machine of real threads on a memory-mapped file. Several processes may open one file, and those that
    /// make the same call share its run.
    /// </summary>
    /// <param name="path">The file. If it is missing or empty, it is created, readable by its owner only.</param>
    /// <param name="options">The processors, the limit of the file's length, and what the file must survive.</param>
    /// <exception cref="PpmException">
    /// The file cannot be opened, or is foreign, damaged or of a newer format.
    /// </exception>
    public static Machine Open(string path, MachineOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        options ??= new();
        options.Validate();
        return new(new FileEngine(() => new Disk(path, FileAccess.ReadWrite), options));
    }
}
