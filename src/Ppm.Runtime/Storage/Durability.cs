namespace Ppm;

/// <summary>What a machine's file survives.</summary>
public enum Durability
{
    /// <summary>
    /// A killed process, and also a reboot or power cut, after which a run goes on from its last snapshot.
    /// </summary>
    Power,

    /// <summary>
    /// A killed process. If the system goes down before the machine is disposed, the file is refused.
    /// </summary>
    Process,
}
