using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.CompilerServices;

/// <summary>
/// A processor's registers while it runs a capsule, and the calls, returns and forks that end one. All of it is
/// loaded from the closure, so a fault loses nothing. For generated code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class CapsuleContext
{
    private readonly PersistentMemory memory;
    private readonly Heap heap;
    private readonly MethodTable methods;
    private readonly long restartAddress;

    // The memory's direct window, and the restart pointer if it lies there.
    private DirectWords window;
    private DirectWords restartWord;

    private long code;
    private Pointer continuation;

    // The running capsule's closure, which nothing may overwrite until another is installed.
    private long closure;
    private long closureBytes;

    // The closure that Save has opened, and the one that Call has.
    private long saved;
    private long savedEnd;
    private long entered;

    private volatile bool isInterrupted;

    internal CapsuleContext(Heap heap, MethodTable methods, long restartAddress)
    {
        memory = heap.Memory;
        this.heap = heap;
        this.methods = methods;
        this.restartAddress = restartAddress;
        journal = new(heap);
        Allocator = new CapsuleAllocator(this);
    }

    /// <summary>Which of its method's capsules this is; 0 is the entry.</summary>
    public int State => (int)code & (ClosureHeader.Guarded - 1);

    /// <summary>
    /// Whether the runtime has refused to go on. The exception in flight is then not the user's to handle.
    /// </summary>
    public bool IsRefused => refusal is not null;

    /// <summary>While set, every capsule ends by returning to the scheduler. Any thread may set it.</summary>
    internal bool IsInterrupted
    {
        get => isInterrupted;
        set => isInterrupted = value;
    }

    /// <summary>The saved values, which start after <paramref name="skip"/> bytes of result slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureReader Load(int skip = 0)
    {
        var reader = new ClosureReader(
            BytesAt(closure + ClosureHeader.Bytes, (int)closureBytes - ClosureHeader.Bytes, write: false));
        reader.Skip(skip);
        return reader;
    }

    /// <summary>
    /// Opens this method's next closure. Before a call, its first 8 bytes or more are the result slot.
    /// </summary>
    /// <param name="state">The state that goes on from it.</param>
    /// <param name="bytes">The room of its result slot and values.</param>
    /// <param name="guarded">Whether an exception of the callee must be rethrown there, inside a try statement.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureWriter Save(int state, int bytes, bool guarded = false) =>
        Save(code & ClosureHeader.KeyMask, state, bytes, guarded);

    /// <summary>Opens the closure of a callee that returns to the saved closure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureWriter Call(PersistentMethod callee, int bytes, int state = 0)
    {
        floor = savedEnd;
        return Open(callee.Key | (uint)state, new(Step.Run, saved, ClosureHeader.Bytes), bytes, out entered);
    }

    /// <summary>Opens the closure of a callee that returns to this method's caller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureWriter TailCall(PersistentMethod callee, int bytes) =>
        Open(callee.Key, continuation, bytes, out entered);

    /// <summary>Ends the capsule, to go on at the callee.</summary>
    public Next Enter() => new(new(Step.Run, entered));

    /// <summary>Opens a part of the caller's result slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureWriter Result(int bytes, int offset = 0) =>
        new(BytesAt(continuation.ResultAddress + (uint)offset, bytes, write: true));

    /// <summary>Ends the capsule, to go on at the caller.</summary>
    public Next Return() => new(continuation);

    /// <summary>Rethrows the exception that ended the callee or a branch, or else reads the result slots.</summary>
    /// <param name="skip">0 after a call, and <see cref="Closure.JoinBytes"/> after a join.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureReader Results(int skip = 0)
    {
        if (isCatching)
        {
            Rethrow();
        }

        return Load(skip);
    }

    /// <summary>Runs the user's capsule at a closure, and returns what to install.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Pointer Run(long address)
    {
        ref readonly var header = ref Unsafe.As<byte, ClosureHeader>(
            ref BytesAt(address, ClosureHeader.Bytes, write: false)[0]);
        code = header.Code;
        continuation = header.Continuation;
        (closure, closureBytes) = (address, header.Size);
        MoveTo(header.Floor, header.Limit);
        var next = (methods.Find(header.Key) ?? throw RefuseUnknownCode()).Run(this).Pointer;
        return needsSettling ? Settle(next) : next;
    }

    // The address comes from a pointer or from the stack's floor, so it is neither negative nor huge.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> BytesAt(long address, int bytes, bool write) => MemoryMarshal.CreateSpan(
        ref bytes >= 0 && address + (uint)bytes <= window.Length
            ? ref window.Byte(address)
            : ref LocateSlowly(address, bytes, write),
        bytes);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ref byte LocateSlowly(long address, int bytes, bool write)
    {
        CopyWindow();
        return ref MemoryMarshal.GetReference(
            write ? memory.WriteBytes(address, bytes) : memory.ReadBytes(address, bytes));
    }

    private void CopyWindow()
    {
        window = memory.Window;
        restartWord = window.Part(restartAddress, sizeof(long));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long CodeOf(long key, int state, bool guarded) =>
        key | (uint)state | (guarded ? ClosureHeader.Guarded : 0u);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ClosureWriter Save(long key, int state, int bytes, bool guarded)
    {
        var writer = Open(CodeOf(key, state, guarded), continuation, bytes, out long address);
        (saved, savedEnd) = (address, address + ClosureHeader.Bytes + bytes);
        return writer;
    }
}
