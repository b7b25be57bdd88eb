namespace Ppm;

/// <summary>
/// A serial program for <see cref="Models"/>. Implement it on an unmanaged struct, whose fields are the registers.
/// </summary>
/// <typeparam name="T">The type of a word of memory.</typeparam>
public interface IProgram<T>
{
    /// <summary>
    /// Takes one step, and returns false if it was the last. A step must depend on the registers and the memory alone.
    /// No capsule ends inside a step, so it should make few accesses.
    /// </summary>
    bool Step(IMemory<T> memory);
}
