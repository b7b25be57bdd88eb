using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

// Initializers and interpolated strings act on each item before they evaluate the next. Where that can be noticed,
//     new S(x) { A = P() }   becomes   __t1 = new S(x); call P into __t2; __t1.A = __t2
internal sealed partial class ExpressionLowerer
{
    /// <summary>Null if the items can all be evaluated first.</summary>
    private Code? LowerInitializer(ExpressionSyntax expression)
    {
        if (expression is WithExpressionSyntax with && scan.HoldsBoundary(with.Initializer))
        {
            var copy = builder.Keep($"{Lower(with.Expression)} with {{ }}", OwnTypeOf(with), with.Expression);
            return Initialize(copy, with.Initializer);
        }

        if (expression is not BaseObjectCreationExpressionSyntax { Initializer: { } items } creation
            || !scan.HoldsBoundary(items)
            || CannotTellWhenItRuns(creation, items))
        {
            return null;
        }

        var type = OwnTypeOf(creation);
        if (type is { IsValueType: true } and INamedTypeSymbol
            && model.GetSymbolInfo(creation).Symbol is { IsImplicitlyDeclared: true })
        {
            return Initialize(builder.Keep($"default", type, creation), items);
        }

        if (type.GetMembers()
            .Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true }))
        {
            method.RefuseBoundaryIn(items, "the initializer of a type with required members and code of its own");
        }

        FixBeforeLastBoundary([.. ArgumentsOf(creation.ArgumentList)]);
        Code arguments = creation.ArgumentList is { } list ? Code.Of($"{list}") : Code.Of($"()");
        return Initialize(builder.Keep($"new {type}{arguments}", type, creation), items);
    }

    private bool CannotTellWhenItRuns(BaseObjectCreationExpressionSyntax creation, InitializerExpressionSyntax items)
    {
        var constructor = model.GetSymbolInfo(creation).Symbol;
        return constructor is not null && (Persistence.IsFromFramework(constructor)
            || ((constructor.IsImplicitlyDeclared || (constructor.ContainingType.IsRecord && IsPrimary(constructor)))
                && items.IsKind(SyntaxKind.ObjectInitializerExpression)
                && items.Expressions.All(item =>
                    item is AssignmentExpressionSyntax { Right: not InitializerExpressionSyntax } member
                    && IsPlainStorage(model.GetSymbolInfo(member.Left).Symbol))));

        static bool IsPrimary(ISymbol constructor) =>
            constructor.DeclaringSyntaxReferences.Any(reference => reference.GetSyntax() is TypeDeclarationSyntax);
    }

    private static bool IsPlainStorage(ISymbol? member) =>
        member is IFieldSymbol
        || (member is IPropertySymbol { SetMethod: { } setter } && setter.DeclaringSyntaxReferences is [var reference]
            && reference.GetSyntax() is ParameterSyntax
                or AccessorDeclarationSyntax { Body: null, ExpressionBody: null });

    private Code Initialize(Variable instance, InitializerExpressionSyntax items)
    {
        Initialize(instance, $"{instance}", items);
        return $"{instance}";
    }

    private void Initialize(Variable instance, Code target, InitializerExpressionSyntax items)
    {
        foreach (var item in items.Expressions)
        {
            if (items.IsKind(SyntaxKind.CollectionInitializerExpression)
                || item is not AssignmentExpressionSyntax member)
            {
                var arguments = ItemOf(item).ToList();
                FixBeforeLastBoundary(arguments);
                var codes = arguments.Select(argument => rewrites.CodeOf(argument.Expression));
                builder.Emit($"{target}.Add({Code.Join(", ", codes)});", item);
                continue;
            }

            FixAll(OperandsOf(member.Left));
            Code place = $"{target}{(member.Left is ImplicitElementAccessSyntax ? "" : ".")}{member.Left}";
            if (member.Right is InitializerExpressionSyntax nested)
            {
                Initialize(instance, place, nested);
            }
            else if (model.GetSymbolInfo(member.Left).Symbol is not IPropertySymbol { SetMethod.IsInitOnly: true })
            {
                builder.Emit($"{place} = {Lower(member.Right)};", item);
            }
            else if (target.AsVariable == instance && member.Left is IdentifierNameSyntax)
            {
                builder.Assign(instance, $"{instance} with {{ {member.Left} = {Lower(member.Right)} }}", item);
            }
            else
            {
                method.RefuseBoundaryIn(items, "an initializer that sets an init-only indexer or nested member");
            }
        }
    }

    // $"{x:F2} {P()}"   becomes   __t1 = $"{x:F2}"; call P into __t2; $"{__t1} {__t2}"
    private Code LowerInterpolation(InterpolatedStringExpressionSyntax text)
    {
        var whole = text.AncestorsAndSelf()
            .TakeWhile(
                node => node == text || node is ParenthesizedExpressionSyntax || node.IsKind(SyntaxKind.AddExpression))
            .Cast<ExpressionSyntax>();
        foreach (var part in whole)
        {
            var conversion = model.GetConversion(part);
            if (conversion.IsInterpolatedStringHandler
                && !Persistence.IsFromFramework(model.GetTypeInfo(part).ConvertedType!))
            {
                method.RefuseBoundaryIn(text, "a string for a custom handler, which may skip its holes");
            }

            if (conversion.IsInterpolatedString || conversion.IsInterpolatedStringHandler)
            {
                return LowerOperands(text);
            }
        }

        var holes = text.Contents.OfType<InterpolationSyntax>().ToList();
        int last = holes.FindLastIndex(scan.HoldsBoundary);
        foreach (var hole in holes.Take(last))
        {
            Code alignment = hole.AlignmentClause is { } clause ? Code.Of($"{clause}") : Nothing;
            string format = hole.FormatClause is null
                ? ""
                : ":" + Names.Quote(hole.FormatClause.FormatStringToken.ValueText)[1..^1];
            Code formatted = $"$\"{{({Lower(hole.Expression)}){alignment}{format}}}\"";
            var piece = builder.Keep(formatted, method.TypeOf(SpecialType.System_String), hole);
            rewrites.Replacements[hole] = $"{hole.OpenBraceToken.Text}{piece}{hole.CloseBraceToken.Text}";
        }

        LowerInPlace(holes[last].Expression);
        return $"{text}";
    }
}
