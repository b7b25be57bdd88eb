using Microsoft.CodeAnalysis;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

/// <summary>
/// Writes try blocks whose handlers only jump, so that a capsule that ends inside one runs no finally block:
/// <c>try { ...; goto __endTry; } catch (E __e) when (...) { __caught = __e; goto __catch; }</c>
/// </summary>
/// <remarks>
/// C# runs all filters before any finally block. So the handlers of a block with a finally also try the clauses around
/// it, and if none fits, the runtime asks the callers before the finally block may run.
/// </remarks>
internal sealed class RegionLowering(BodyBuilder builder)
{
    private readonly MethodContext method = builder.Method;

    /// <summary>Where an exception that a caller will catch leaves the body.</summary>
    public Label Unwind { get; } = builder.NewLabel(
        "unwind", builder.Variables.Temporary(builder.Method.ExceptionType, null, "thrown"));

    public void Catch(List<CatchClause> catches, Action body, Label end)
    {
        var region = Open(catches, null, body, end);
        Close(region, [.. catches.Select(Handler)]);
    }

    public void Finally(FinallyBlock block, SyntaxNode at, Action body, Label end, bool holdsBoundary) =>
        CloseAndAskCallers(Open([], block, body, end), builder.EnclosingCatches, at, holdsBoundary);

    /// <summary>Sends every exception of a whole body to <see cref="Unwind"/>.</summary>
    public void PassExceptionsOn(SyntaxNode at, Action body, Label end) =>
        CloseAndAskCallers(Open([], null, body, end, isHome: true), [], at, holdsBoundary: true);

    public void Swallow(SyntaxNode at, Action body)
    {
        var end = builder.NewLabel("replaced", Temporary(at, "caught"));
        var normal = builder.NewLabel("endTry");
        Catch([new(method.NextClauseNumber(), method.ExceptionType, null, end)], body, normal);
        builder.Mark(end);
        builder.Mark(normal);
    }

    /// <summary>
    /// Ends the capsule of a [Commit] call before a catch block takes its exception. A restart within that block would
    /// otherwise repeat the call, which may then succeed.
    /// </summary>
    public void CommitBeforeCatching(SyntaxNode at, Action call)
    {
        var clauses = builder.EnclosingCatches.ToList();
        if (clauses.Count == 0)
        {
            call();
            return;
        }

        var end = builder.NewLabel("endTry");
        var detours = clauses.ConvertAll(
            clause => clause with { Start = builder.NewLabel("threw", Temporary(at, "threw")) });
        CloseAndAskCallers(Open([], null, call, end), detours, at, holdsBoundary: true);
        for (int i = 0; i < clauses.Count; i++)
        {
            builder.Mark(detours[i].Start);
            builder.Commit(at);
            builder.EmitExit(builder.Jump(clauses[i].Start, $"{detours[i].Start.Exception!}"));
        }

        builder.Mark(end);
    }

    private TryRegion Open(
        List<CatchClause> catches, FinallyBlock? cleanup, Action body, Label end, bool isHome = false)
    {
        var region = new TryRegion(builder.NewLabel("handler"), catches, cleanup);
        builder.Regions.Add(region);
        builder.InScope(
            () =>
            {
                body();
                builder.Goto(end);
            },
            "try",
            isHome);
        return region;
    }

    private void Close(TryRegion region, List<Code> handlers)
    {
        builder.Regions.RemoveAt(builder.Regions.Count - 1);
        builder.Mark(region.Handler);
        builder.EmitExit(Code.Join("\n", handlers));
    }

    private void CloseAndAskCallers(
        TryRegion region, IEnumerable<CatchClause> catches, SyntaxNode at, bool holdsBoundary)
    {
        var (raised, carried) = (Temporary(at, "raised"), Temporary(at, "carried"));
        var raise = builder.NewLabel("raise");
        Code jump = $"{{ {new Store(raised)} = {method.Prefix}e; goto {raise}; }}";
        List<Code> handlers =
        [
            .. catches.Select(Handler),
            $"catch ({Names.Exception} {method.Prefix}e) when (!{method.Prefix}c.IsRefused) {jump}",
        ];
        var onward = builder.Jump(Unwind, $"{carried}");
        Close(region, handlers);
        builder.Mark(raise);
        builder.AddBoundary(new(BoundaryKind.Commit, at)
        {
            Raised = raised,
            Arguments = [raised],
            Results = [carried],
            IsGuarded = true,
            IsImplied = holdsBoundary,
        });
        builder.EmitExit(onward);
    }

    private Code Handler(CatchClause clause)
    {
        string context = method.Prefix + "c", exception = method.Prefix + "e";
        Code test = clause.Filter switch
        {
            null => Code.Of($""),
            { SetsLocals: true } filter => Code.Of($" && {filter.Call(exception)}{new Unwritten(filter.Effects)}"),
            var filter => Code.Of(
                $" && ({context}.Verdict({exception}, {clause.Number}) ?? {filter.Call(exception)})"
                + $"{new Unwritten(filter.Effects)}"),
        };
        return $"catch ({clause.Type} {exception}) when (!{context}.IsRefused{test}) "
            + $"{{ {builder.Jump(clause.Start, $"{context}.Catch({exception})")} }}";
    }

    private Variable Temporary(SyntaxNode at, string role) =>
        builder.Variables.Temporary(method.ExceptionType, at, role);
}
