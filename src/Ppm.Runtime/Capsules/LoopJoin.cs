using Ppm.CompilerServices;

namespace Ppm.Capsules;

/// <summary>What follows the two halves of a parallel loop: it only returns.</summary>
internal sealed class LoopJoin() : PersistentMethod("Ppm.Fork.For", "", "0 join", [], [])
{
    public static readonly LoopJoin Instance = new();

    protected internal override Next Run(CapsuleContext context) => context.Return();
}
