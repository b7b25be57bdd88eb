namespace Ppm;

/// <summary>
/// Marks a method that runs in a capsule of its own when persistent code calls it: at least once, and never again
/// after its result is saved. It is the place for the clock, randomness and I/O, and holds no boundary itself.
/// </summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class CommitAttribute : Attribute;
