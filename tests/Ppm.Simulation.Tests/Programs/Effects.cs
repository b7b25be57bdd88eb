// These count, in ordinary memory, how often their parts run.
#pragma warning disable PPM005

namespace Ppm.Simulation.Tests;

/// <summary>Programs whose effects show outside the machine.</summary>
internal static partial class Effects
{
    [ThreadStatic]
    private static int letters;

    [ThreadStatic]
    private static int handled;

    /// <summary>How often a handler has been entered, by the latest <see cref="CountLetters"/>.</summary>
    public static int Handled => handled;

    public static int CountLetters(Machine machine)
    {
        (letters, handled) = (0, 0);
        machine.Run(WriteLetterCall(machine.CreateArray<long>(64)));
        return letters;
    }

    [Persistent]
    public static void WriteLetter(PArray<long> copy)
    {
        Send(copy);
        try
        {
            copy.Write().Fill(2);
        }
        catch (Exception)
        {
            handled++;
        }
    }

    [Persistent]
    public static long ReadFreshScratch() => PArray.Scratch<long>(4)[2];

    [Commit]
    private static void Send(PArray<long> copy)
    {
        copy.Write().Fill(1);
        letters++;
    }
}
