using System.Runtime.CompilerServices;
using Ppm.CompilerServices;

namespace Ppm.Capsules;

/// <summary>
/// Finds code by the key in a closure, among the methods that a root can reach. A resumed run starts from the same
/// root, so no reflection is needed, even for generic methods.
/// </summary>
internal sealed class MethodTable
{
    private const int CacheSlots = 1024;

    // Recursion that wraps its type argument reaches methods without end, so deep ones are visited only on a miss.
    private const int EagerNesting = 4;
    private const int MaxMethodsPerMiss = 256;

    private readonly PersistentMethod[] cache = new PersistentMethod[CacheSlots];
    private readonly Dictionary<long, PersistentMethod> methods = [];
    private readonly PriorityQueue<PersistentMethod, int> unvisited = new();
    private readonly Lock gate = new();

    public MethodTable(PersistentMethod root)
    {
        Array.Fill(cache, root);
        Add(LoopJoin.Instance);
        Add(root);
        while (unvisited.TryPeek(out _, out int nesting) && nesting <= root.Nesting + EagerNesting)
        {
            VisitNext();
        }
    }

    /// <summary>The methods found so far: all, unless recursion makes ever new type arguments.</summary>
    public PersistentMethod[] Known
    {
        get
        {
            lock (gate)
            {
                return [.. methods.Values];
            }
        }
    }

    /// <summary>The method with this key, or null if the code has changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PersistentMethod? Find(long key)
    {
        var cached = cache[SlotOf(key)];
        return cached.Key == key ? cached : Search(key);
    }

    private static int SlotOf(long key) => (int)(key >> 16) & (CacheSlots - 1);

    private PersistentMethod? Search(long key)
    {
        // Two hot methods may share a slot, and must not take the lock in turn.
        if (cache[SlotOf(key >> 10)] is var second && second.Key == key)
        {
            return second;
        }

        lock (gate)
        {
            for (int visits = 0; !methods.ContainsKey(key) && unvisited.Count > 0
                && visits < MaxMethodsPerMiss; visits++)
            {
                VisitNext();
            }

            return methods.TryGetValue(key, out var method)
                ? cache[SlotOf(key)] = cache[SlotOf(key >> 10)] = method
                : null;
        }
    }

    private void VisitNext()
    {
        foreach (var callee in unvisited.Dequeue().Callees())
        {
            Add(callee);
        }
    }

    private void Add(PersistentMethod method)
    {
        if (methods.TryAdd(method.Key, method))
        {
            unvisited.Enqueue(method, method.Nesting);
        }
        else if (methods[method.Key] != method)
        {
            throw new PpmException(
                $"The persistent methods {method.Name} and {methods[method.Key].Name} cannot be told apart in a "
                + "closure; two assemblies may declare the same name. Rename one.");
        }
    }
}
