using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>
/// Runs the checks on a trace. What is wrong in a method that starts a capsule is a finding. What depends on the caller
/// goes into the summary: all the faults of an ordinary helper, and clashes between different parameters.
/// </summary>
internal sealed class Checker(
    Function function, Trace trace, CapsuleGraph graph, ConflictCheck conflicts, SummaryBuilder summary)
{
    private readonly HashSet<(Rule Rule, SyntaxNode Site)> reported = [];
    private readonly List<Finding> findings = [];

    public List<Finding> Check(CancellationToken cancel)
    {
        var calls = trace.Steps.Where(step => !function.IsHost || step.Kind == StepKind.Call);
        var races = trace.Forks.SelectMany(fork => RaceCheck.Of(fork, Wants));
        foreach (var clash in calls.SelectMany(step => conflicts.At(step, Wants)).Concat(races))
        {
            cancel.ThrowIfCancellationRequested();
            Settle(clash);
        }

        if (!function.IsHost)
        {
            CheckRacyAccesses();
            foreach (var (note, site) in trace.Notes)
            {
                Report(note, site);
            }
        }

        // Arguments that overlap make a conflict and a race out of one mistake.
        var overlapping = new HashSet<SyntaxNode>(
            findings.Where(finding => finding.Rule == Rule.WriteAfterRead).Select(finding => finding.Site));
        overlapping.IntersectWith(
            trace.Steps.Where(step => step.Hazards.Any(hazard => hazard.Kind == HazardKind.RemoteConflict))
                .Select(step => step.Syntax));
        return
        [
            .. findings.Where(finding => finding.Rule != Rule.Race || !overlapping.Contains(finding.Site))
                .GroupBy(finding => (finding.Rule, finding.Site)).Select(group => group.First()),
        ];
    }

    private bool Wants(Step site, HazardKind kind, Atom first, Atom second) =>
        IsJudgedHere(first, second)
            ? !reported.Contains((Wording.RuleOf(kind), site.Syntax))
            : !function.IsHost && summary.Wants(kind, first, second);

    // A host's handles are followed only as far as its own code shows.
    private bool IsJudgedHere(Atom first, Atom second) => function.IsHost
        ? first == second && first != Atom.Anywhere
        : function.StartsCapsule && Overlap.IsCertain(first, second);

    private void Settle(Clash clash)
    {
        if (IsJudgedHere(clash.FirstRoot, clash.SecondRoot))
        {
            findings.Add(Wording.Of(clash));
            reported.Add((Wording.RuleOf(clash.Hazard.Kind), clash.Site.Syntax));
        }
        else
        {
            summary.Add(clash);
        }
    }

    private void CheckRacyAccesses()
    {
        foreach (var (site, other, detail) in new ShapeCheck(graph).Of(trace))
        {
            Report(new Note(Rule.UnsafeRacyCapsule, other.Access!.Name, detail, other.Access.Origin), site.Syntax);
        }

        findings.AddRange(
            from step in trace.Steps
            where function.StartsCapsule && step.LocalAccess?.Kind == AccessKind.Cas
                && Roots.Of(step.Access!.Memory).Count > 0
            select new Finding(Rule.CasResultRead, step.Syntax, step.Access!.Name, step.Call is null
                ? "here"
                : "in this call", Wording.Related(step, step.Access.Origin)));
    }

    private void Report(Note note, SyntaxNode site)
    {
        if (!function.StartsCapsule)
        {
            summary.Add(note);
        }
        else if (function.IsPersistent || note.Rule != Rule.UnrepeatableCall)
        {
            bool isHere = note.Origin == site.GetLocation();
            string detail = isHere || note.Rule != Rule.UnrepeatableCall
                ? note.Detail
                : $"{note.Detail}, and this call reaches it";
            findings.Add(
                new Finding(note.Rule, site, note.Subject, detail, isHere || note.Origin is null ? [] : [note.Origin]));
        }
    }
}
