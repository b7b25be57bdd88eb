namespace Ppm.Memory;

/// <summary>What <see cref="PArray"/> allocates from on this thread: the running capsule, or a plain run.</summary>
internal abstract class Allocator
{
    [ThreadStatic]
    private static Allocator? current;

    public static Allocator Current => current ?? throw new InvalidOperationException(
        "No machine is running on this thread. Call this from persistent code under Machine.Run, or under "
        + "Machine.RunPlain. The host allocates with Machine.CreateArray.");

    /// <summary>Whether this thread is inside a capsule.</summary>
    public static bool IsInCapsule => current is { IsCapsule: true };

    public abstract PersistentMemory Memory { get; }

    protected abstract bool IsCapsule { get; }

    /// <summary>Makes an allocator, or none, the thread's own until the result is disposed.</summary>
    public static Scope Use(Allocator? allocator)
    {
        var scope = new Scope(current);
        current = allocator;
        return scope;
    }

    public abstract Handle Allocate(ElementType element, long length);

    public abstract Handle Scratch(ElementType element, long length);

    public abstract void Free(Handle handle, ElementType element);

    public readonly struct Scope(Allocator? outer) : IDisposable
    {
        public void Dispose() => current = outer;
    }
}
