namespace Ppm.Analysis;

/// <summary>How a call ends the capsule that makes it.</summary>
public enum BoundaryKind
{
    /// <summary>An ephemeral call, which runs inside the caller's capsule.</summary>
    None,

    /// <summary><c>Capsule.Commit()</c>.</summary>
    Commit,

    /// <summary>A [Commit] method: one boundary after its arguments are evaluated, and one after it returns.</summary>
    CommitCall,

    /// <summary>A [Persistent] method: one boundary after its arguments are evaluated, and one when it ends.</summary>
    PersistentCall,

    /// <summary><c>Fork.Join</c>.</summary>
    Join,

    /// <summary><c>Fork.For</c>.</summary>
    For,

    /// <summary><c>Fork.ForRange</c>.</summary>
    ForRange,
}
