using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>Puts a clash into words.</summary>
internal static class Wording
{
    public static string Line(Step step) =>
        $" at line {step.Syntax.GetLocation().GetMappedLineSpan().StartLinePosition.Line + 1}";

    public static Rule RuleOf(HazardKind kind) => kind switch
    {
        HazardKind.Race => Rule.Race,
        HazardKind.Reversion => Rule.UnsafeRacyCapsule,
        _ => Rule.WriteAfterRead,
    };

    public static Finding Of(Clash clash)
    {
        var (kind, first, second) = clash.Hazard;
        var other = Line(clash.Other) + (first.Name == second.Name ? "" : $" (as '{first.Name}')");
        bool isInCallee = clash.Site.Kind == StepKind.Call;
        string alias = first.Name == second.Name ? "" : $" (as '{first.Name}')";
        string detail = kind switch
        {
            HazardKind.Race => isInCallee
                ? $"is {Verb(second)} by this call, and {Verb(first)}{alias} in a parallel branch of it"
                : $"is {Verb(second)} here, and {Verb(first)}{other} in a parallel branch or iteration",
            HazardKind.Reversion =>
                $"has a CAM that a parallel write can revert ({(isInCallee ? "both in this call" : $"here and{other}")})",
            _ => isInCallee
                ? $"is read{alias} and then written by this call"
                : $"is read{other} and then written here",
        };
        return new Finding(RuleOf(kind), clash.Site.Syntax, second.Name, detail, Related(
            clash.Site, clash.Other.Syntax.GetLocation(), first.Origin, second.Origin));
    }

    public static List<Location> Related(Step site, params Location?[] locations) =>
        [.. locations.OfType<Location>().Distinct().Where(location => location != site.Syntax.GetLocation())];

    private static string Verb(Access access) => access.Writes ? "written" : "read";
}
