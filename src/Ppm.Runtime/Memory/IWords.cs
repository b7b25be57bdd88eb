namespace Ppm.Memory;

/// <summary>Words of a memory, as a struct that the scheduler's hot capsules are compiled for.</summary>
internal interface IWords
{
    /// <summary>Whether these bytes may be accessed. The address comes from memory, so it may be anything.</summary>
    bool Covers(long address, int bytes);

    long Read(long address);

    void Write(long address, long value);

    void Cam(long address, long expected, long desired);
}

/// <summary>Any word of any memory, each access checked.</summary>
internal readonly struct CheckedWords(PersistentMemory memory) : IWords
{
    public bool Covers(long address, int bytes) => true;

    public long Read(long address) => memory.Read(address);

    public void Write(long address, long value) => memory.Write(address, value);

    public void Cam(long address, long expected, long desired) => memory.Cam(address, expected, desired);
}
