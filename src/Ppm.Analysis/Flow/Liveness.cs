using Ppm.Analysis.Model;

namespace Ppm.Analysis.Flow;

/// <summary>
/// Finds what each boundary must save, by walking back from each read to the assignments that reach it.
/// The time is the sum of the variables' live ranges, so a long method costs no more than its parts.
/// </summary>
internal static class Liveness
{
    private readonly record struct Edge(int From, ICollection<Variable> Assigned, ICollection<Variable> Declared);

    /// <summary>Fills each boundary's saved values, and returns the variables that are live on entry.</summary>
    public static List<Variable> Solve(Body body)
    {
        var instructions = body.Instructions;
        var edgesInto = Edges(instructions);
        var readers = instructions
            .SelectMany((instruction, index) => instruction.Facts.Reads.Select(variable => (variable, index)))
            .ToLookup(read => read.variable, read => read.index);

        var liveOnEntry = new List<Variable>();
        var lastVisitor = new Variable?[instructions.Count];
        foreach (var variable in body.Variables)
        {
            var pending = new Stack<int>(readers[variable]);
            while (pending.Count > 0)
            {
                int index = pending.Pop();
                if (lastVisitor[index] == variable)
                {
                    continue;
                }

                lastVisitor[index] = variable;
                (index == 0 ? liveOnEntry : (instructions[index] as Resume)?.Boundary.Saved)?.Add(variable);
                foreach (var edge in edgesInto[index])
                {
                    if (!edge.Assigned.Contains(variable) && !edge.Declared.Contains(variable))
                    {
                        pending.Push(edge.From);
                    }
                }
            }
        }

        return liveOnEntry;
    }

    private static List<Edge>[] Edges(List<Instruction> instructions)
    {
        var edgesInto = instructions.Select(_ => new List<Edge>(1)).ToArray();
        var positions = Positions(instructions);
        for (int i = 0; i < instructions.Count; i++)
        {
            var instruction = instructions[i];
            var declared = instruction is OpenScope open ? open.Scope.Declared : instruction.Facts.Declared;
            if (instruction.FallsThrough && i + 1 < instructions.Count)
            {
                edgesInto[i + 1].Add(new(i, instruction.Facts.Assigned, declared));
            }

            foreach (var (target, assigned) in instruction.Facts.Jumps)
            {
                edgesInto[positions[target]].Add(new(i, assigned, declared));
            }

            if (instruction.Handler is { } handler)
            {
                edgesInto[positions[handler]].Add(new(i, Array.Empty<Variable>(), Array.Empty<Variable>()));
            }
        }

        return edgesInto;
    }

    public static Dictionary<Label, int> Positions(List<Instruction> instructions) =>
        Enumerable.Range(0, instructions.Count)
            .Where(index => instructions[index] is Mark)
            .ToDictionary(index => ((Mark)instructions[index]).Label);
}
