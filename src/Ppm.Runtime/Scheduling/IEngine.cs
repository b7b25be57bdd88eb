using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Scheduling;

/// <summary>
/// A kind of machine: a memory, and whatever drives processors over it. <see cref="Machine"/> checks the arguments,
/// makes one call at a time and none after disposal, but a <c>fill</c> callback may call back in.
/// </summary>
internal interface IEngine : IDisposable
{
    PersistentMemory Memory { get; }

    RunReport LastRun { get; }

    /// <summary>Lends the host the heap for one change.</summary>
    T UseHeap<T>(Func<Heap, T> change);

    /// <summary>Resumes or starts a call, and returns its result as <see cref="RunRecord.ResultOf"/> does.</summary>
    /// <param name="call">The call.</param>
    /// <param name="name">The name under which the result is remembered, if it is to be.</param>
    /// <param name="cancel">
    /// Stops the run at the next boundaries, with an <see cref="OperationCanceledException"/>.
    /// </param>
    byte[] Run(Invocation call, string? name, CancellationToken cancel);

    /// <summary>Drops the unfinished run, if there is one.</summary>
    void Abandon();

    /// <summary>The array of this name. A new one is zeroed, and gets the name only once it is filled.</summary>
    Handle GetOrCreate(string name, ElementType element, long length, Action<Handle> fill);

    /// <summary>Frees the array and forgets the result of this name. False if there is neither.</summary>
    bool Delete(string name);
}
