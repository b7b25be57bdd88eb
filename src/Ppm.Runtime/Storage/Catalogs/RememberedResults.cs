using Ppm.Capsules;

namespace Ppm.Storage;

/// <summary>The results of <see cref="Machine.RunOnce{TResult}"/>. Each member needs a host's turn.</summary>
internal sealed class RememberedResults(Host host)
{
    private readonly FileMemory memory = host.Memory;

    /// <summary>
    /// The result under a name, if there is one. That of another call, or of a changed type, is refused.
    /// </summary>
    public byte[]? Find(string name, Invocation call)
    {
        if (Catalog.Find(memory, EntryKind.Result, name) is not { } entry)
        {
            return null;
        }

        var stored = entry.ReadResult();
        if (!stored.Call.IsSameAs(call.Identity))
        {
            throw stored.Call.RefuseUnderName(name, call.Identity);
        }

        return CodeCheck.FindResultChange(stored.Type, call) is not { } change ? stored.Value : throw new PpmException(
            $"The result named {PrintableText.Quote(name)} cannot be used: {change}. "
            + "Use the program that computed it, use another name, or forget it with Delete.");
    }

    public void Remember(string name, Invocation call, byte[] result)
    {
        if (Catalog.Find(memory, EntryKind.Result, name) is null)
        {
            var heap = host.Write();
            memory.Write(FileRoots.Results, memory.Read(FileRoots.Results) + 1);
            Catalog.Add(heap, CatalogEntry.ForResult(name, call, result));
        }
    }
}
