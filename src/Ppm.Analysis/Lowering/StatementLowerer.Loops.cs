using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

// Every loop becomes
//     __loop: { if (!condition) goto __break; body; __continue: step; } goto __loop; __break:
internal sealed partial class StatementLowerer
{
    private void Loop(StatementSyntax loop, Action<Label> test, Action body, Action step)
    {
        var (top, next, end) = (builder.NewLabel("loop"), builder.NewLabel("continue"), builder.NewLabel("break"));
        (continues[loop], breaks[loop]) = (next, end);
        builder.Mark(top);
        builder.InScope(() =>
        {
            test(end);
            builder.InScope(body);
            builder.Mark(next);
            builder.InScope(step);
        });
        builder.Goto(top);
        builder.Mark(end);
    }

    private void LowerLoop(
        StatementSyntax loop, ExpressionSyntax? condition, StatementSyntax body, List<ExpressionSyntax> steps) =>
        Loop(loop, end => Expressions.JumpUnless(condition, end), () => Lower(body), () =>
            steps.ForEach(Expressions.Discard));

    private void LowerDo(DoStatementSyntax loop) =>
        Loop(loop, _ => { }, () => Lower(loop.Statement), () => Expressions.JumpUnless(loop.Condition, breaks[loop]));

    private void LowerFor(ForStatementSyntax loop)
    {
        if (loop.Declaration is { } declaration)
        {
            LowerDeclaration(declaration);
        }

        foreach (var initializer in loop.Initializers)
        {
            Expressions.Discard(initializer);
        }

        LowerLoop(loop, loop.Condition, loop.Statement, [.. loop.Incrementors]);
    }

    private void LowerForEach(CommonForEachStatementSyntax loop)
    {
        var type = method.Model.GetTypeInfo(loop.Expression).Type;
        if (!scan.HoldsBoundary(loop.Statement))
        {
            Expressions.LowerInPlace(loop.Expression);
            Copy(loop);
        }
        else if (type is IArrayTypeSymbol { IsSZArray: true } or { SpecialType: SpecialType.System_String }
            || Boundaries.IsPpmType(type, "PArray"))
        {
            var items = Expressions.Spill(loop.Expression);
            if (type!.IsValueType)
            {
                builder.Emit($"({items}).GetEnumerator();", loop.Expression); // It throws for a default handle.
            }

            LowerIndexedForEach(loop, items, $"({items}).Length", isLong: type.IsValueType);
        }
        else if (Persistence.InlineArrayLength(type) is { } length)
        {
            LowerIndexedForEach(loop, Expressions.SpillReceiver(loop.Expression), $"{length}", isLong: false);
        }
        else
        {
            LowerEnumeratedForEach(loop, type);
        }
    }

    private void LowerIndexedForEach(CommonForEachStatementSyntax loop, Code items, Code length, bool isLong)
    {
        var indexType = method.TypeOf(isLong ? SpecialType.System_Int64 : SpecialType.System_Int32);
        var index = builder.Keep($"0", indexType, loop.Expression);
        Loop(
            loop,
            end => builder.Emit($"if ({index} >= {length}) {builder.Jump(end)}", loop.Expression),
            () => LowerIteration(loop, $"({items})[{index}]"),
            () => builder.Emit($"{index}++;"));
    }

    private void LowerEnumeratedForEach(CommonForEachStatementSyntax loop, ITypeSymbol? type)
    {
        var info = method.Model.GetForEachStatementInfo(loop);
        if (info.GetEnumeratorMethod is not { } getEnumerator)
        {
            method.Refuse(loop.Expression, "A loop over this collection cannot hold a boundary", "Use a for loop");
            return;
        }

        var items = Expressions.Lower(loop.Expression);
        if (type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T && !getEnumerator.IsStatic)
        {
            items = $"({items}).Value";
        }

        Code start = getEnumerator.ContainingType.TypeKind == TypeKind.Interface
            ? Code.Of($"(({getEnumerator.ContainingType})({items})).GetEnumerator()")
            : Code.Of($"({items}).GetEnumerator()");
        var enumerator = builder.Keep(start, getEnumerator.ReturnType, loop.Expression);

        // A span's enumerator has nothing to dispose of, and so is dead once the loop is left.
        if (info.DisposeMethod is null
            || (enumerator.Type.IsRefLikeType && Persistence.IsFromFramework(enumerator.Type)))
        {
            Enumerate();
        }
        else
        {
            LowerDisposal(enumerator, loop.Expression, Enumerate);
        }

        void Enumerate() => Loop(
            loop,
            end => builder.Emit($"if (!{enumerator}.MoveNext()) {builder.Jump(end)}", loop.Expression),
            () => LowerIteration(loop, $"{enumerator}.Current"),
            () => { });
    }

    private void LowerIteration(CommonForEachStatementSyntax loop, Code current)
    {
        if (loop is ForEachVariableStatementSyntax deconstructing)
        {
            builder.Emit($"{deconstructing.Variable} = {current};", deconstructing.Variable);
        }
        else if (builder.Variables.DeclaredBy(loop) is { } item)
        {
            var type = ((ForEachStatementSyntax)loop).Type;
            Code value = item.IsRefLocal ? Code.Of($"ref {current}")
                : Names.CanSpell(item.Type) ? Code.Of($"({item.Type})({current})")
                : current;
            builder.Emit($"{new Declare(item, type)} = {value};", type);
        }

        LowerEmbedded(loop.Statement);
    }
}
