using System.Runtime.CompilerServices;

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

    public static Guid Keep(Exception exception)
    {
        var id = Ids.GetValue(exception, static _ => new(Guid.NewGuid())).Value;
        Keep(exception, id);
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
}
