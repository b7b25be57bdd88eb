using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Capsules;

/// <summary>
/// The latest exceptions that this process has saved, so that a handler gets the very object that was thrown, with
/// its stack trace and with the fields that no image holds. Losing them loses only that.
/// </summary>
internal static class LiveExceptions
{
    private const int Capacity = 4096;

    private static readonly ConditionalWeakTable<Exception, StrongBox<Guid>> Ids = [];
    private static readonly Dictionary<Guid, Exception> ById = [];
    private static readonly Queue<Guid> Oldest = new();
    private static readonly Lock Gate = new();

    [ThreadStatic]
    private static long origin;

    /// <summary>
    /// Makes this thread's next ids follow from a number, so that a simulated history repeats; 0 ends that.
    /// </summary>
    public static void DeriveIdsFrom(long number) => origin = number;

    public static Guid Keep(Exception exception, byte[] image)
    {
        var id = Ids.GetValue(exception, _ => new(NewId(image))).Value;
        lock (Gate)
        {
            // An earlier attempt of the same capsule may have left an equal exception under this id.
            Keep(exception, id);
            ById[id] = exception;
        }

        return id;
    }

    /// <summary>Returns the object that has this id, which may be another thread's.</summary>
    public static Exception Keep(Exception exception, Guid id)
    {
        lock (Gate)
        {
            if (!ById.TryAdd(id, exception))
            {
                return ById[id];
            }

            Ids.TryAdd(exception, new(id));
            Oldest.Enqueue(id);
            if (Oldest.Count > Capacity)
            {
                ById.Remove(Oldest.Dequeue());
            }

            return exception;
        }
    }

    public static Exception? Find(Guid id)
    {
        lock (Gate)
        {
            return ById.GetValueOrDefault(id);
        }
    }

    private static Guid NewId(byte[] image) =>
        origin == 0 ? Guid.NewGuid() : new(MemoryMarshal.AsBytes<long>([origin++, StableHash.Of(image)]));
}
