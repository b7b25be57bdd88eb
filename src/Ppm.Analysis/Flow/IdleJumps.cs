using Ppm.Analysis.Model;

namespace Ppm.Analysis.Flow;

/// <summary>Drops the generated jumps that are never reached or lead to the next instruction.</summary>
internal static class IdleJumps
{
    public static void Drop(Body body)
    {
        var instructions = body.Instructions;
        var dropped = new HashSet<Instruction>();
        for (int i = 1; i < instructions.Count; i++)
        {
            // A jump that the user wrote stays, for a breakpoint.
            if (instructions[i] is Statement { Jump: { } target, Origin: null } jump
                && (instructions[i - 1] is Statement { Jump: not null } || FollowsAtOnce(instructions, i, target)))
            {
                dropped.Add(jump);
            }
        }

        instructions.RemoveAll(dropped.Contains);
    }

    private static bool FollowsAtOnce(List<Instruction> instructions, int jump, Label target)
    {
        for (int i = jump + 1; instructions[i] is Mark or CloseScope { Scope.Keyword: null }; i++)
        {
            if (instructions[i] is Mark mark && mark.Label == target)
            {
                return true;
            }

            if (!instructions[i].FallsThrough)
            {
                break;
            }
        }

        return false;
    }
}
