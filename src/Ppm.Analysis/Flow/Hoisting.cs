using Ppm.Analysis.Model;

namespace Ppm.Analysis.Flow;

/// <summary>
/// Moves a variable's declaration to the top of its scope, with a default value, unless one straight run of code both
/// declares it and holds all its uses. A resumed capsule jumps over declarations, which C# would otherwise refuse.
/// </summary>
internal static class Hoisting
{
    public static void Place(Body body, Scope root)
    {
        foreach (var (target, _) in body.Instructions.SelectMany(instruction => instruction.Facts.Jumps))
        {
            target.IsJumpedTo = true;
        }

        var declaringRun = new Dictionary<Variable, int>();
        int run = 0;
        foreach (var instruction in body.Instructions)
        {
            if (instruction is Resume or Mark { Label.IsJumpedTo: true } or OpenScope { Scope.HasBraces: true }
                or CloseScope { Scope.HasBraces: true })
            {
                run++;
            }

            foreach (var variable in instruction.Facts.Declared)
            {
                declaringRun[variable] = run;
            }

            var saved = (instruction as Resume)?.Boundary.Saved ?? [];
            foreach (var variable in instruction.Facts.Mentioned.Concat(saved))
            {
                variable.IsHoisted |= !declaringRun.TryGetValue(variable, out int declared) || declared != run;
            }
        }

        body.Parameters.ForEach(parameter => parameter.IsHoisted = true);
        foreach (var variable in body.Variables.Where(variable => variable.IsHoisted))
        {
            (variable.Home ?? root).Hoisted.Add(variable);
        }
    }
}
