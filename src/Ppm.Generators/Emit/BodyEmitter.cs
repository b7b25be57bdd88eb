using Microsoft.CodeAnalysis;
using Ppm.Analysis;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Generators.Emit;

/// <summary>
/// Writes a body as the statements of one method. C# cannot jump into a block, so a resumed capsule goes from the top
/// of each block to the next one inside it, until it reaches its label and clears the state.
/// </summary>
internal sealed class BodyEmitter(CapsuleModel model, Body body, SourceWriter writer)
{
    private readonly ClosureEmitter closures = new(model, body, writer);
    private readonly string prefix = model.Prefix;

    /// <summary>For each block, the states inside it and the label to which it sends each.</summary>
    private readonly Dictionary<Scope, List<(int State, string Label)>> routes = [];
    private readonly Dictionary<Scope, string> entrances = [];

    // Only inner blocks look at the state again.
    private bool HasInnerStates => routes.Count > 1;

    public void Emit()
    {
        PlanRoutes();
        var root = ((OpenScope)body.Instructions[0]).Scope;
        writer.Line($"{Names.Runtime}ClosureWriter {prefix}w; {Names.Runtime}ClosureReader {prefix}r;");
        Declare(root);
        if (routes.ContainsKey(root))
        {
            if (HasInnerStates)
            {
                writer.Line($"int {prefix}state = {prefix}c.State;");
            }

            Dispatch(root, isRoot: true);
            if (body.EntryState != 0)
            {
                ClearState();
            }
        }

        closures.Enter();
        Instruction? last = null;
        foreach (var instruction in body.Instructions.Skip(1).Take(body.Instructions.Count - 2).Where(IsWritten))
        {
            if (instruction is not Return || last is not Suspend { Boundary.IsTailCall: true })
            {
                Emit(instruction);
            }

            last = instruction;
        }
    }

    private static bool IsWritten(Instruction instruction) => instruction
        is not (Mark { Label.IsJumpedTo: false } or OpenScope { Scope.HasBraces: false }
            or CloseScope { Scope.HasBraces: false });

    private void PlanRoutes()
    {
        var open = new Stack<Scope>();
        foreach (var instruction in body.Instructions)
        {
            switch (instruction)
            {
                case OpenScope { Scope: { HasBraces: true } scope }:
                    open.Push(scope);
                    break;
                case CloseScope { Scope.HasBraces: true }:
                    open.Pop();
                    break;
                case Resume { Boundary.State: var state }:
                    string label = $"{prefix}resume{state}";
                    foreach (var scope in open)
                    {
                        var route = routes.TryGetValue(scope, out var known) ? known : routes[scope] = [];
                        route.Add((state, label));
                        label = entrances.TryGetValue(scope, out string? entrance)
                            ? entrance
                            : entrances[scope] = $"{prefix}enter{entrances.Count + 1}";
                    }

                    break;
            }
        }
    }

    private void Emit(Instruction instruction)
    {
        switch (instruction)
        {
            case Statement statement:
                writer.Line(model.Printer.Print(statement.Code), statement.Origin);
                break;
            case Mark mark:
                writer.Label(mark.Label.Name);
                break;
            case OpenScope open:
                Open(open.Scope);
                break;
            case CloseScope:
                writer.Close();
                break;
            case Suspend suspend:
                closures.Suspend(suspend.Boundary);
                break;
            case Resume { Boundary: var boundary }:
                writer.Label($"{prefix}resume{boundary.State}");
                ClearState();
                closures.Resume(boundary);
                if (boundary is { Kind: BoundaryKind.Commit, Raised: null })
                {
                    writer.Label($"{prefix}after{boundary.State}");
                }

                break;
            case Return exit:
                closures.Return(exit.Values);
                break;
        }
    }

    private void Open(Scope scope)
    {
        if (entrances.TryGetValue(scope, out string? entrance))
        {
            writer.Label(entrance);
        }

        writer.Open(scope.Keyword);
        Declare(scope);
        if (entrance is not null)
        {
            Dispatch(scope, isRoot: false);
        }
    }

    private void ClearState()
    {
        if (HasInnerStates)
        {
            writer.Line($"{prefix}state = 0;");
        }
    }

    private void Dispatch(Scope scope, bool isRoot)
    {
        string current = prefix + (HasInnerStates ? "state" : "c.State");
        var targets = routes[scope].GroupBy(route => route.Label, route => route.State).ToList();
        if (targets is [var only])
        {
            writer.Line($"if ({current} != {(isRoot ? body.EntryState : 0)}) goto {only.Key};");
            return;
        }

        var cases = targets.Select(
            states => $"{string.Concat(states.Select(state => $"case {state}: "))}goto {states.Key}; ");
        writer.Line($"switch ({current}) {{ {string.Concat(cases)}}}");
    }

    private void Declare(Scope scope)
    {
        foreach (var variables in scope.Hoisted.GroupBy(variable => (Type: TypeOf(variable), IsRef: IsRef(variable))))
        {
            if (!variables.Key.IsRef)
            {
                writer.Line($"{variables.Key.Type} {string.Join(", ", variables.Select(v => $"{v.Name} = default"))};");
                continue;
            }

            foreach (var variable in variables)
            {
                writer.Line(DeclareReference(variable));
            }
        }
    }

    private static bool IsRef(Variable variable) => variable.IsRefLocal || variable.IsReadOnlyReference;

    private static string TypeOf(Variable variable) => (variable.IsScoped ? "scoped " : "") + Names.Of(variable.Type);

    private string DeclareReference(Variable variable)
    {
        string type = Names.Of(variable.Type), storage = $"{prefix}in_{variable.Symbol!.Name}";
        string kind = variable.Symbol is ILocalSymbol { RefKind: RefKind.Ref }
            ? "ref"
            : "ref readonly";
        return variable.IsReadOnlyReference
            ? $"{type} {storage} = default; ref readonly {type} {variable.Name} = ref {storage};"
            : $"scoped {kind} {type} {variable.Name} = ref global::System.Runtime.CompilerServices.Unsafe.NullRef<{type}>();";
    }
}
