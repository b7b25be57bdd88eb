namespace Ppm;

/// <summary>
/// The algorithms of "The Parallel Persistent Memory Model", and the usual companions of a parallel library.
/// </summary>
/// <remarks>
/// Each leaves its inputs unchanged, and throws an <see cref="ArgumentException"/> before it writes anything if an
/// output overlaps an input or has the wrong size. Costs are in block transfers, for blocks of B elements and an
/// ephemeral memory of M. Results depend on neither the schedule, the faults nor the number of processors.
/// </remarks>
public static partial class Algorithms;
