using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>
/// Runs the checks on a trace. What is wrong in a method that starts a capsule is a finding. What depends on the caller
/// goes into the summary: all the faults of an ordinary helper, and clashes between different parameters.
/// </summary>
internal sealed class Checker(Function function, Trace trace, CapsuleGraph graph, ConflictCheck conflicts, SummaryBuilder summary)
{
    private const int MaxClashesOfOneAccess = 8;
    private readonly List<Finding> findings = [];

    public List<Finding> Check(CancellationToken cancel)
    {
        var calls = trace.Steps.Where(step => !function.IsHost || step.Kind == StepKind.Call);
        foreach (var clashes in calls.Select(conflicts.At).Concat(trace.Forks.SelectMany(RaceCheck.Of)))
        {
            cancel.ThrowIfCancellationRequested();
            Settle(clashes);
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
        var overlapping = new HashSet<SyntaxNode>(findings.Where(finding => finding.Rule == Rule.WriteAfterRead).Select(finding => finding.Site));
        overlapping.IntersectWith(trace.Steps.Where(step => step.Hazards.Any(hazard => hazard.Kind == HazardKind.RemoteConflict)).Select(step => step.Syntax));
        return
        [
            .. findings.Where(finding => finding.Rule != Rule.Race || !overlapping.Contains(finding.Site))
                .GroupBy(finding => (finding.Rule, finding.Site)).Select(group => group.First()),
        ];
    }

    private void Settle(IEnumerable<Clash> clashes)
    {
        int certain = 0;
        foreach (var clash in clashes)
        {
            if (function.IsHost)
            {
                // A host's handles are followed only as far as its own code shows.
                if (clash.FirstRoot == clash.SecondRoot && clash.FirstRoot != Atom.Anywhere)
                {
                    findings.Add(Wording.Of(clash));
                }
            }
            else if (clash.IsCertain && function.StartsCapsule)
            {
                findings.Add(Wording.Of(clash));
                if (++certain >= MaxClashesOfOneAccess)
                {
                    return;
                }
            }
            else
            {
                summary.Add(clash);
            }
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
            where function.StartsCapsule && step.LocalAccess?.Kind == AccessKind.Cas && Roots.Of(step.Access!.Memory).Count > 0
            select new Finding(Rule.CasResultRead, step.Syntax, step.Access!.Name, step.Call is null ? "here" : "in this call", Wording.Related(step, step.Access.Origin)));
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
            string detail = isHere || note.Rule != Rule.UnrepeatableCall ? note.Detail : $"{note.Detail}, and this call reaches it";
            findings.Add(new Finding(note.Rule, site, note.Subject, detail, isHere || note.Origin is null ? [] : [note.Origin]));
        }
    }
}
