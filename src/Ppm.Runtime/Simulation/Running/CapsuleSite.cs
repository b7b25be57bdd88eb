using System.Runtime.CompilerServices;
using Ppm.Capsules;
using Ppm.CompilerServices;

namespace Ppm.Simulation;

/// <summary>One capsule of the user's code: a state of a persistent method.</summary>
/// <param name="Method">The method's name, without its parameters.</param>
/// <param name="Line">Where the capsule starts.</param>
/// <param name="IsCommit">Whether it runs a [Commit] method, which must not be run again just to check it.</param>
internal sealed record CapsuleSite(string Method, SourceLine Line, bool IsCommit)
{
    private static readonly ConditionalWeakTable<PersistentMethod, CapsuleSite[]> Known = [];
    private static readonly CapsuleSite Unknown = new("an unknown method", new("", 0), IsCommit: false);

    public static CapsuleSite Of(MethodTable methods, ClosureHeader closure) =>
        methods.Find(closure.Key) is { } method && closure.State < method.StateCount
            ? Known.GetValue(method, SitesOf)[closure.State]
            : Unknown;

    public override string ToString() => Line.Number == 0 ? Method : $"{Line} ({Method})";

    private static CapsuleSite[] SitesOf(PersistentMethod method) =>
    [
        .. Enumerable.Range(0, method.StateCount).Select(state => new CapsuleSite(
            PrintableText.Escape(method.Name.Split('(')[0]),
            new(method.File, method.LineOf(state)),
            method.DescriptionOf(state).StartsWith("[Commit]", StringComparison.Ordinal))),
    ];
}
