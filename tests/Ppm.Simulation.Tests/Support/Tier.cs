namespace Ppm.Simulation.Tests;

internal static class Tier
{
    public static bool IsDeep => Environment.GetEnvironmentVariable("PPM_DEEP") == "1";
}
