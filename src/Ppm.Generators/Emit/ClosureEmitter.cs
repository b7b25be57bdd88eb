using Microsoft.CodeAnalysis;
using Ppm.Analysis;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Generators.Emit;

/// <summary>Writes the code that fills and reads closures. Each holds result slots, if any, and then values.</summary>
internal sealed class ClosureEmitter(CapsuleModel model, Body body, SourceWriter writer)
{
    private const string Closure = Names.Runtime + "Closure";

    private readonly string context = model.Prefix + "c";
    private readonly string filling = model.Prefix + "w";
    private readonly string reading = model.Prefix + "r";

    private IEnumerable<Slot> This =>
        body.EntryState == 0 && !model.Method.IsStatic ? [Slot.This(model.Method.ContainingType)] : [];

    public static string InstanceOf(IMethodSymbol method) =>
        $"{Names.Of(method.ContainingType)}.{MethodIdentity.ClassName(method)}"
        + $"{MethodIdentity.TypeList(method.TypeArguments.Select(Names.Of))}.Instance";

    public void Enter()
    {
        if (body.EntryState == 0 || body.Parameters.Count == 0)
        {
            Load("0", [], [.. This, .. Slot.Of([.. body.Parameters, .. body.Captured])]);
            return;
        }

        string to = body.Parameters.Count > 1 ? body.Parameters[1].Name : "long _";
        writer.Line($"if (!{context}.TryTakeRange(out {body.Parameters[0].Name}, out {to})) return {context}.Split();");
        Load($"{Closure}.RangeBytes", [], Slot.Of(body.Captured));
    }

    public void Suspend(Boundary boundary)
    {
        var saved = SavedBy(boundary);
        string guarded = boundary.IsGuarded ? ", guarded: true" : "";
        if (boundary.IsTailCall)
        {
            var arguments = Slot.Of(boundary.Arguments);
            Fill($"TailCall({InstanceOf(boundary.Callee!)}, {Slot.RoomOf(arguments)})", arguments, boundary.Syntax);
        }
        else if (boundary.Kind == BoundaryKind.Join)
        {
            string results = Slot.ResultRoomOf(Slot.Of(boundary.Results));
            Fill($"SaveJoin({boundary.State}, {results}, {Slot.RoomOf(saved)}{guarded})", saved, boundary.Syntax);
        }
        else
        {
            string results = ResultRoomOf(boundary);
            string save = boundary is { Kind: BoundaryKind.Commit, Raised: null } ? "SaveCommit" : "Save";
            Fill($"{save}({boundary.State}, {Slot.RoomOf(saved, results)}{guarded})", saved, boundary.Syntax, results);
        }

        writer.Line(End(boundary));
    }

    public void Resume(Boundary boundary)
    {
        var (results, saved) = (Slot.Of(boundary.Results), SavedBy(boundary));
        string record = boundary.Kind == BoundaryKind.Join ? $"{Closure}.JoinBytes" : "0";
        string start = Slot.Sum([record, ResultRoomOf(boundary)]);
        if (!boundary.IsGuarded || boundary.Raised is not null)
        {
            Load(results.Count > 0 ? record : start, results, saved);
            return;
        }

        // The handlers need the saved values, so those come before the results, which may rethrow.
        Load(start, [], saved);
        var tests = boundary.Catches.Select(clause =>
            $"{context}.Probed is {Names.Of(clause.Type)}"
            + (clause.Filter is { } filter ? $" && {filter.Call(context + ".Probed")}" : "")
            + $" ? {clause.Number} : ");
        writer.Line($"if ({context}.Probed is not null) return {context}.Choose({string.Concat(tests)}0);");
        writer.Line(
            $"{reading} = {context}.Results({Argument(record)});{string.Concat(results.Select(Take))}",
            boundary.Syntax);
    }

    public void Return(IReadOnlyList<Variable> values)
    {
        var slots = Slot.Of(values);
        for (int i = 0; i < slots.Count; i++)
        {
            string offset = i == 0 ? "" : ", " + Slot.ResultRoomOf(slots.Take(i));
            writer.Line(slots[i].Kind == SlotKind.Bytes
                ? $"{context}.Result({Slot.ResultRoomOf([slots[i]])}{offset}).Put({slots[i].Value});"
                : $"{context}.Result{slots[i].Kind}({slots[i].Value}{offset});");
        }

        writer.Line($"return {context}.Return();");
    }

    private static string Argument(string skip) => skip == "0" ? "" : skip;

    // After a call there is room for an exception even if there is no result.
    private static string ResultRoomOf(Boundary boundary) =>
        boundary is { Results.Count: 0, Kind: not (BoundaryKind.Commit or BoundaryKind.Join) }
            ? "8"
            : Slot.ResultRoomOf(Slot.Of(boundary.Results));

    private List<Slot> SavedBy(Boundary boundary) => [.. This, .. Slot.Of(boundary.Saved)];

    /// <summary>
    /// Fills the closures of the callee or the branches, and gives the statement that ends the capsule.
    /// </summary>
    private string End(Boundary boundary)
    {
        switch (boundary.Kind)
        {
            case BoundaryKind.Commit:
                return boundary.Raised is { } exception
                    ? $"return {context}.Raise({exception.Name});"
                    : $"if ({context}.TryCommit()) goto {model.Prefix}after{boundary.State}; else return {context}.Commit();";
            case BoundaryKind.Join:
                FillBranch("Right", boundary.Branches[1], ", " + Slot.ResultRoomOf(Slot.Of(boundary.Results.Take(1))));
                FillBranch("Left", boundary.Branches[0], "");
                return $"return {context}.Fork();";
            case BoundaryKind.For or BoundaryKind.ForRange:
                string range = string.Join(", ", boundary.Arguments.Select(bound => bound.Name).Append("1").Take(3));
                FillBranch("Loop", boundary.Branches[0], "", range + ", ", boundary.Syntax);
                break;
            case BoundaryKind.PersistentCall when !boundary.IsTailCall:
                var arguments = Slot.Of(boundary.Arguments);
                Fill($"Call({InstanceOf(boundary.Callee!)}, {Slot.RoomOf(arguments)})", arguments);
                break;
        }

        return $"return {context}.Enter();";
    }

    private void FillBranch(string opener, Branch branch, string after, string before = "", SyntaxNode? origin = null)
    {
        var values = Slot.Of(branch.Values);
        string code = $"{InstanceOf(branch.Callee ?? model.Method)}, {branch.Body?.EntryState ?? 0}";
        Fill($"{opener}({code}, {before}{Slot.RoomOf(values)}{after})", values, origin);
    }

    private void Fill(string open, List<Slot> values, SyntaxNode? origin = null, string skip = "0")
    {
        var puts = values.Select(slot => $"Put{(slot.Kind == SlotKind.Bytes ? "" : slot.Kind)}({slot.Value});")
            .ToList();
        if (skip != "0" && puts.Count > 0)
        {
            puts.Insert(0, $"Skip({skip});");
        }

        writer.Line(
            puts.Count switch
            {
                0 => $"{context}.{open};",
                1 => $"{context}.{open}.{puts[0]}",
                _ => $"{filling} = {context}.{open};{string.Concat(puts.Select(put => $" {filling}.{put}"))}",
            },
            origin);
    }

    private void Load(string skip, List<Slot> results, List<Slot> values)
    {
        if (results.Count + values.Count > 0)
        {
            var gets = results.Select(Take).Concat(values.Select(Get));
            writer.Line($"{reading} = {context}.Load({Argument(skip)});{string.Concat(gets)}");
        }
    }

    private string Get(Slot slot) => slot.Kind switch
    {
        SlotKind.Bytes => $" {slot.Target} = {reading}.Get<{Names.Of(slot.Type)}>();",
        SlotKind.Text => $" {slot.Target} = {reading}.GetText();",
        _ => $" {slot.Target} = ({Names.Of(slot.Type)}){reading}.GetException();",
    };

    private string Take(Slot slot) =>
        slot.Kind == SlotKind.Bytes ? Get(slot) : $" {slot.Target} = {context}.Take{slot.Kind}({reading}.Get<long>());";
}
