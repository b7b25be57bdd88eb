using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>
/// Condenses a function's trace into its summary. A few accesses are kept as they are, and many become a hull. A
/// recursive function has only hulls, which last from one round of evaluation to the next and only grow.
/// </summary>
internal sealed class SummaryBuilder(Function function, bool isRecursive)
{
    private const int MaxAccesses = 12;
    private const int MaxHazards = 4;
    private const int MaxRegions = 16;
    private const int MaxDemands = 8;
    private const int MaxNotes = 3;
    private const int MaxRounds = 12;
    private readonly Dictionary<(Atom Root, AccessKind Kind, bool IsAtomic, bool IsCovered), Hull> accessHulls = [];
    private readonly Dictionary<(HazardKind Kind, Atom First, Atom Second), (Hull First, Hull Second)> hazardHulls = [];
    private readonly List<Clash> clashes = [];
    private readonly Dictionary<(HazardKind Kind, Atom First, Atom Second), int> counts = [];
    private readonly List<Note> notes = [];
    private readonly RecursiveOutputs recursiveOutputs = new();
    private readonly HashSet<Slot> changed = [];
    private int rounds;

    /// <summary>Whether the last round added anything that the one before did not have.</summary>
    public bool HasGrown { get; private set; }

    /// <summary>What a recursive call is first taken to do: nothing, and return handles of no memory.</summary>
    public Summary Empty(Shapes shapes)
    {
        var slots = function.Symbol.Parameters.Where(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out)
            .Select(parameter => (Slot: new Slot(parameter.Ordinal), parameter.Type))
            .Append((Slot.Result, function.Symbol.ReturnType));
        recursiveOutputs.Absorb(slots.ToDictionary(
            slot => slot.Item1, slot => new Value([.. shapes.Of(slot.Item2).Select(part => (part.Name, Poly.Zero))])));
        recursiveOutputs.Guess(
            [.. function.Symbol.Parameters
                .Where(parameter => IsIndex(parameter.Type) && parameter.RefKind == RefKind.None)
                .Select(parameter => function.Input(new Slot(parameter.Ordinal), parameter.Type)[""]!)],
            IsIndex(function.Symbol.ReturnType));
        var (outputs, onReturn) = recursiveOutputs.Build();
        return new Summary { Outputs = outputs, OnReturn = onReturn };

        static bool IsIndex(ITypeSymbol type) =>
            type.SpecialType is SpecialType.System_Int32 or SpecialType.System_Int64;
    }

    public void StartRound()
    {
        HasGrown = false;
        clashes.Clear();
        counts.Clear();
        rounds++;
    }

    /// <summary>
    /// Whether one more clash on these arrays could change the summary. Many make a hull of both arrays.
    /// </summary>
    public bool Wants(HazardKind kind, Atom first, Atom second) =>
        first == second || !counts.TryGetValue((kind, first, second), out int count) || count <= MaxHazards;

    public void Add(Clash clash)
    {
        var key = (clash.Hazard.Kind, clash.FirstRoot, clash.SecondRoot);
        counts[key] = counts.TryGetValue(key, out int count) ? count + 1 : 1;
        if (IsVisible(clash.FirstRoot) && IsVisible(clash.SecondRoot))
        {
            clashes.Add(clash);
        }
        else if (clash.IsCertain)
        {
            // No caller can excuse a conflict on the helper's own scratch memory.
            var finding = Wording.Of(clash);
            Add(new Note(
                finding.Rule, finding.Subject, "is read and then written by this call", clash.Hazard.Second.Origin));
        }
    }

    public void Add(Note note)
    {
        if (notes.Count(known => known.Rule == note.Rule) < MaxNotes
            && !notes.Exists(known => known.Rule == note.Rule && known.Subject == note.Subject))
        {
            notes.Add(note);
            HasGrown = true;
        }
    }

    public Summary Build(Trace trace, ConflictCheck conflicts)
    {
        var accesses = Accesses(trace, conflicts);
        var hazards = Hazards();
        HasGrown |= !changed.IsSupersetOf(trace.Changed);
        changed.UnionWith(trace.Changed);
        if (isRecursive)
        {
            HasGrown |= recursiveOutputs.Absorb(trace.Outputs) | recursiveOutputs.Weaken(trace);
            var (outputs, onReturn) = recursiveOutputs.Build();
            return new Summary
            {
                Accesses = accesses,
                Hazards = hazards,
                Notes = [.. notes],
                Changed = [.. changed],
                Outputs = outputs,
                OnReturn = onReturn,
            };
        }

        var results = trace.Outputs.Values.SelectMany(value => value.Polys).ToList();
        var written = trace.ExitWritten.Where(region => !function.StartsCapsule && region.Field.Length == 0
            && (Roots.Of(region.Memory).Exists(Roots.IsCallers) || results.Contains(region.Memory))).Take(MaxRegions)
                .ToList();
        var unknowns = results.Concat(written.SelectMany(region => region.Polys.Concat(region.Guard.Polys)))
            .SelectMany(poly => poly.Atoms).ToList();
        return new Summary
        {
            Accesses = accesses,
            Hazards = hazards,
            Notes = notes,
            Changed = [.. changed],
            Outputs = trace.Outputs,
            OnReturn = trace.Exit is null ? Fact.False
                : unknowns.Count == 0 ? Demands(trace)
                : Fact.All(Relevance.Select(unknowns, PathCondition.Facts(trace.ExitPath), withDefinitions: false)),
            Written = written.ConvertAll(region => region with { Origins = [] }),
        };
    }

    /// <summary>What the function has checked of its arguments, if it returns.</summary>
    private static Fact Demands(Trace trace)
    {
        var facts = new List<Fact>();
        Fact.All(PathCondition.Facts(trace.ExitPath)).SplitInto(facts);
        return Fact.All(
            facts.Where(fact => fact.Polys.Count <= 2 && fact.Atoms.All(atom => atom.Kind == AtomKind.Input))
                .Take(MaxDemands));
    }

    private static bool IsVisible(Atom root) => Roots.IsCallers(root) || root == Atom.Anywhere;

    private List<Access> Accesses(Trace trace, ConflictCheck conflicts)
    {
        var groups =
            from step in trace.Steps
            where step.Access is not null
            from root in Roots.Of(step.Access!.Memory)
            where IsVisible(root)
            let isCovered = !function.StartsCapsule && step.Access!.Kind == AccessKind.Read
                && conflicts.IsWrittenFirst(step, root)
            group step.Access!.On(root) with { IsCovered = isCovered } by (
                root, step.Access!.Kind, step.Access.IsAtomic, isCovered);
        var exact = new List<Access>();
        foreach (var group in groups)
        {
            var members = group.ToList();
            if (!isRecursive && members.Count <= MaxAccesses)
            {
                exact.AddRange(members.Select(access => access.Exported(group.Key.root)));
                continue;
            }

            if (!accessHulls.TryGetValue(group.Key, out var hull))
            {
                accessHulls[group.Key] = hull = new Hull(members[0], group.Key.root, members, trace.Tree);
                HasGrown = true;
            }

            Absorb(hull, members);
        }

        return [.. exact, .. accessHulls.Values.Select(hull => hull.Access)];
    }

    private List<Hazard> Hazards()
    {
        var exact = new List<Hazard>();
        foreach (var group in clashes.GroupBy(
            clash => (Kind: KindOf(clash.Hazard), First: clash.FirstRoot, Second: clash.SecondRoot)))
        {
            var (kind, firstRoot, secondRoot) = group.Key;
            if (!isRecursive && group.Count() <= MaxHazards)
            {
                exact.AddRange(group.Select(clash => new Hazard(
                    kind, clash.Hazard.First.Exported(firstRoot), clash.Hazard.Second.Exported(secondRoot))));
                continue;
            }

            // On one array, the bounds of the reads matter: the caller may have written that range first.
            var reads = firstRoot == secondRoot
                ? group.Select(clash => clash.Hazard.First).Distinct().Select(read => read.On(firstRoot)).ToList()
                : [];
            if (!hazardHulls.TryGetValue(group.Key, out var hulls))
            {
                var (_, first, second) = group.First().Hazard;
                hazardHulls[group.Key] = hulls = (new Hull(first, firstRoot, reads), new Hull(second, secondRoot, []));
                HasGrown = true;
            }

            Absorb(hulls.First, reads);
        }

        return [.. exact, .. hazardHulls.Select(
            pair => new Hazard(pair.Key.Kind, pair.Value.First.Access, pair.Value.Second.Access))];
    }

    private HazardKind KindOf(Hazard hazard) =>
        hazard.Kind == HazardKind.Conflict && function.StartsCapsule ? HazardKind.RemoteConflict : hazard.Kind;

    private void Absorb(Hull hull, List<Access> accesses)
    {
        foreach (var access in accesses)
        {
            HasGrown |= rounds > MaxRounds ? hull.GiveUp() : hull.Absorb(access);
        }
    }
}
