using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>Puts a clash into words.</summary>
internal static class Wording
{
    public static string Line(Step step) => $" at line {step.Syntax.GetLocation().GetMappedLineSpan().StartLinePosition.Line + 1}";

    public static Finding Of(Clash clash)
    {
        var (kind, first, second) = clash.Hazard;
        var other = Line(clash.Other) + (first.Name == second.Name ? "" : $" (as '{first.Name}')");
        bool isInCallee = clash.Site.Kind == StepKind.Call;
        string alias = first.Name == second.Name ? "" : $" (as '{first.Name}')";
        var (rule, detail) = kind switch
        {
            HazardKind.Race => (Rule.Race, isInCallee
                ? $"is {Verb(second)} by this call, and {Verb(first)}{alias} in a parallel branch of it"
                : $"is {Verb(second)} here, and {Verb(first)}{other} in a parallel branch or iteration"),
            HazardKind.Reversion => (Rule.UnsafeRacyCapsule, $"has a CAM that a parallel write can revert ({(isInCallee ? "both in this call" : $"here and{other}")})"),
            _ => (Rule.WriteAfterRead, isInCallee
                ? $"is read{alias} and then written by this call"
                : $"is read{other} and then written here"),
        };
        return new Finding(rule, clash.Site.Syntax, second.Name, detail, Related(clash.Site, clash.Other.Syntax.GetLocation(), first.Origin, second.Origin));
    }

    public static List<Location> Related(Step site, params Location?[] locations) =>
        [.. locations.OfType<Location>().Distinct().Where(location => location != site.Syntax.GetLocation())];

    private static string Verb(Access access) => access.Writes ? "written" : "read";
}
