using Ppm.Memory;

namespace Ppm;

/// <summary>The running capsule: the code between two boundaries, which a fault restarts.</summary>
public static class Capsule
{
    /// <summary>The paper's B for the running machine: the bytes that one transfer moves.</summary>
    public static int BlockBytes => Allocator.Current.Memory.Geometry.BlockBytes;

    /// <summary>The paper's M for the running machine: the bytes of ephemeral memory that a processor has.</summary>
    public static long EphemeralBytes => Allocator.Current.Memory.Geometry.EphemeralBytes;

    /// <summary>A boundary: no fault falls back further than this. In a plain run it does nothing.</summary>
    public static void Commit()
    {
    }
}
