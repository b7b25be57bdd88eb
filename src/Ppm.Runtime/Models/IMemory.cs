namespace Ppm;

/// <summary>The memory of a simulated program. It may be read and overwritten in any order.</summary>
/// <remarks>It is valid during one call of <see cref="IProgram{T}.Step"/>. Do not keep it.</remarks>
/// <typeparam name="T">The type of a word.</typeparam>
public interface IMemory<T>
{
    /// <summary>The number of words.</summary>
    long Length { get; }

    /// <summary>One word.</summary>
    T this[long index] { get; set; }

    /// <summary>Copies consecutive words out of the memory, as a block transfer does.</summary>
    void Read(long start, Span<T> words);

    /// <summary>Copies consecutive words into the memory, as a block transfer does.</summary>
    void Write(long start, ReadOnlySpan<T> words);
}
