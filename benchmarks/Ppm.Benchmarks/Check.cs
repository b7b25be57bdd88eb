namespace Ppm.Benchmarks;

/// <summary>Fails a benchmark whose result is wrong.</summary>
internal static class Check
{
    public static void That(bool isRight, string what)
    {
        if (!isRight)
        {
            throw new InvalidOperationException($"Wrong result: {what}.");
        }
    }
}
