using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// The names of arrays and results: a hash table whose buckets are lists of blocks. It needs a host's turn.
/// </summary>
internal static class Catalog
{
    private const int BucketCount = 1024;

    public static IEnumerable<CatalogEntry> All(PersistentMemory memory) =>
        Enumerable.Range(0, BucketCount).SelectMany(bucket => InBucket(memory, bucket));

    public static CatalogEntry? Find(PersistentMemory memory, EntryKind kind, string name)
    {
        long key = CatalogEntry.KeyOf(kind, name);
        foreach (var entry in InBucket(memory, BucketOf(key)))
        {
            if (entry.Key == key && entry.Name == name)
            {
                return entry;
            }

            // Were a damaged key passed over, the array would be filled, or the call run, a second time.
            if (entry.Key != key && BucketOf(entry.Key) != BucketOf(key))
            {
                throw PpmException.Damaged($"the catalog's entry at {entry.Address} is in the wrong bucket");
            }
        }

        return null;
    }

    public static CatalogEntry Add(Heap heap, byte[] content)
    {
        var memory = heap.Memory;
        if (memory.Read(FileRoots.Buckets) == 0)
        {
            StagedBlock.Insert(heap, FileRoots.Buckets, new byte[BucketCount * sizeof(long)]);
        }

        long link = memory.Read(FileRoots.Buckets)
            + (BucketOf(BitConverter.ToInt64(content, CatalogEntry.KeyField)) * sizeof(long));
        return new(memory, link, StagedBlock.Insert(heap, link, content, next: memory.Read(link)));
    }

    private static int BucketOf(long key) => (int)(key >> 2) & (BucketCount - 1);

    private static IEnumerable<CatalogEntry> InBucket(PersistentMemory memory, int bucket)
    {
        long table = memory.Read(FileRoots.Buckets);
        if (table == 0)
        {
            yield break;
        }

        HashSet<long> seen = [Checked(table)];
        long head = table + (bucket * sizeof(long));
        for (long link = head; memory.Read(link) is var block and not 0; link = block + Block.Link)
        {
            yield return seen.Add(Checked(block))
                ? new(memory, link, block)
                : throw PpmException.Damaged("the catalog has a cycle");
        }

        long Checked(long block) => Block.KindOf(block, memory.Read(block + Block.Tag)) == BlockKind.Catalog
            ? block
            : throw PpmException.Damaged($"the catalog leads to {block}, where it has no block");
    }
}
