namespace Ppm;

/// <summary>
/// Marks a method of a partial type to be rewritten into closures. A call to it and its return are capsule
/// boundaries, and a method named after it with the suffix <c>Call</c> is generated for <c>Machine.Run</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class PersistentAttribute : Attribute
{
    /// <summary>
    /// Whether the generator places the boundaries that remove the method's write-after-read conflicts.
    /// </summary>
    public bool AutoCommit { get; set; }
}
