using Ppm.Analysis.Model;

namespace Ppm.Analysis.Flow;

/// <summary>Finds the calls whose result is only copied on its way to the return, and drops their capsule.</summary>
internal static class TailCalls
{
    public static void Mark(Body body)
    {
        var instructions = body.Instructions;
        var positions = Liveness.Positions(instructions);
        var dropped = new HashSet<Instruction>();
        for (int i = 0; i < instructions.Count; i++)
        {
            if (instructions[i] is Suspend { Boundary: { Kind: BoundaryKind.PersistentCall } call } suspend
                && call is { IsGuarded: false, Results.Count: <= 1 }
                && OnlyReturns(instructions, positions, i + 2, call.Results is [var first, ..] ? first : null))
            {
                call.IsTailCall = true;
                suspend.FallsThrough = false;
                dropped.Add(instructions[i + 1]);
                for (int next = i + 2; instructions[next] is Statement statement && IsSilent(statement); next++)
                {
                    dropped.Add(statement);
                }
            }
        }

        instructions.RemoveAll(dropped.Contains);
    }

    private static bool IsSilent(Statement statement) => statement.Jump is not null || statement.Copy is not null;

    private static bool OnlyReturns(
        List<Instruction> instructions, Dictionary<Label, int> positions, int index, Variable? result)
    {
        // The bound ends a walk around an empty loop.
        for (int steps = 0; steps < instructions.Count; steps++, index++)
        {
            switch (instructions[index])
            {
                case Return exit:
                    return exit.Values is [] ? result is null : exit.Values is [var only] && only == result;
                case Statement { Jump: { } target }:
                    index = positions[target];
                    break;
                case Statement { Copy: var (from, to) } when from == result:
                    result = to;
                    break;
                case Model.Mark or OpenScope or CloseScope:
                    break;
                default:
                    return false;
            }
        }

        return false;
    }
}
