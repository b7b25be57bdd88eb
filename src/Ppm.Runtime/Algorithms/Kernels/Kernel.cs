using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

internal static class Kernel
{
    /// <summary>
    /// For inner loops. They are optimised from their first call, since a job may run each algorithm only once, and
    /// without a profile, which would tune their branches to whatever input came first.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
