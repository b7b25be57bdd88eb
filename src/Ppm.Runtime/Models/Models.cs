using Ppm.Rounds;

namespace Ppm;

/// <summary>
/// The three simulations of "The Parallel Persistent Memory Model". Each runs a serial program that overwrites its
/// memory in place, with no care for write-after-read conflicts, and returns its final registers.
/// </summary>
public static partial class Models
{
    /// <summary>Runs a RAM program, and saves its registers after every step.</summary>
    /// <remarks>O(t) work for t steps, and O(1) capsule work.</remarks>
    [Persistent]
    public static TProgram Ram<TProgram, T>(TProgram program, PArray<T> memory)
        where TProgram : unmanaged, IProgram<T>
        where T : unmanaged => Simulate(program, memory, Model.Ram);

    /// <summary>Runs an external-memory program, whose registers are its internal memory of up to M bytes.</summary>
    /// <remarks>O(t) work for t accesses of up to a block each, and O(M/B) capsule work.</remarks>
    [Persistent]
    public static TProgram ExternalMemory<TProgram, T>(TProgram program, PArray<T> memory)
        where TProgram : unmanaged, IProgram<T>
        where T : unmanaged => Simulate(program, memory, Model.ExternalMemory);

    /// <summary>Runs a program behind a cache, which makes it the fastest of the three for most programs.</summary>
    /// <remarks>O(t) work for t misses of an ideal cache of size M, and O(M/B) capsule work.</remarks>
    [Persistent]
    public static TProgram IdealCache<TProgram, T>(TProgram program, PArray<T> memory)
        where TProgram : unmanaged, IProgram<T>
        where T : unmanaged => Simulate(program, memory, Model.IdealCache);

    // The two closures between which a loop swaps are the two copies of the registers.
    [Persistent]
    private static TProgram Simulate<TProgram, T>(TProgram program, PArray<T> memory, Model model)
        where TProgram : unmanaged, IProgram<T>
        where T : unmanaged
    {
        var extents = PArray.Scratch<Extent>(4);
        var words = PArray.Scratch<T>(4);
        bool running = true;
        while (running)
        {
            // The simulation capsule reads the memory, and writes only to the log.
            // It repeats itself: the one static is a pool of rounds, and a round starts empty, whether new or reused.
#pragma warning disable PPM005
            Round<T> round = Round<T>.Begin(model, memory);
            running = round.Run(ref program);
            int count = round.Extents.Length;
            if (extents.Length < count || words.Length < round.Words.Length)
            {
                extents = PArray.Scratch<Extent>(Math.Max(extents.Length, 2L * count));
                words = PArray.Scratch<T>(Math.Max(words.Length, 2L * round.Words.Length));
            }

            round.Extents.CopyTo(extents.Slice(0, count).Write());
            round.Words.CopyTo(words.Slice(0, round.Words.Length).Write());
            int length = round.Words.Length;
            round.End();
#pragma warning restore PPM005
            Capsule.Commit();

            if (count > 0)
            {
                // The commit capsule reads the log, and writes only to the memory.
                Apply(extents.Slice(0, count).Read(), words.Slice(0, length).Read(), memory);
                Capsule.Commit();
            }
        }

        return program;
    }

    private static void Apply<T>(ReadOnlySpan<Extent> extents, ReadOnlySpan<T> words, PArray<T> memory)
        where T : unmanaged
    {
        foreach (var (start, length) in extents)
        {
            words[..length].CopyTo(memory.Slice(start, length).Write());
            words = words[length..];
        }
    }
}
