using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Model;
using Ppm.Analysis.Symbols;

namespace Ppm.Analysis.Lowering;

// The boundaries themselves. All arguments are in variables before a closure is opened, so that no exception and no
// side effect comes between its first store and its last.
internal sealed partial class ExpressionLowerer
{
    private Code LowerBoundary(InvocationExpressionSyntax syntax, IInvocationOperation call)
    {
        scan.Pending.Remove(syntax);
        switch (Boundaries.KindOf(call.TargetMethod))
        {
            case BoundaryKind.Commit:
                builder.Commit(syntax);
                return Nothing;
            case BoundaryKind.CommitCall:
                FixAll(OperandsOf(syntax));
                return CallBetweenCommits($"{syntax}", call.TargetMethod, syntax);
            case BoundaryKind.PersistentCall:
                var copiedOut = new List<ExpressionSyntax>();
                return Call(call.TargetMethod, LowerArguments(syntax, call, copiedOut), copiedOut, syntax);
            case var kind:
                return LowerFork(kind, syntax, call);
        }
    }

    private Code CallBetweenCommits(Code call, IMethodSymbol callee, SyntaxNode at)
    {
        builder.AddBoundary(new(BoundaryKind.Commit, at) { Committed = callee });
        var result = Nothing;
        regions.CommitBeforeCatching(at, () => result = Evaluate(call, callee, at));
        builder.Commit(at);
        return result;
    }

    private Code Evaluate(Code call, IMethodSymbol callee, SyntaxNode at)
    {
        if (callee.ReturnsVoid)
        {
            builder.Emit($"{call};", at);
            return Nothing;
        }

        return $"{builder.Keep(call, callee.ReturnType, at)}";
    }

    // A callee with ref parameters hands back its result, their last values, and its exception or null.
    private Code Call(IMethodSymbol callee, List<Variable> arguments, List<ExpressionSyntax> copiedOut, SyntaxNode at)
    {
        CheckCallee(callee, at);
        var variables = builder.Variables;
        List<Variable> value = callee.ReturnsVoid ? [] : [variables.Temporary(callee.ReturnType, at)];
        var copies = callee.Parameters.Where(Persistence.IsCopiedOut).Select(p => variables.Temporary(p.Type, at))
            .ToList();
        List<Variable> thrown = copies.Count == 0 ? [] : [variables.Temporary(method.ExceptionType, at, "thrown")];
        builder.AddBoundary(new(BoundaryKind.PersistentCall, at)
        {
            Callee = callee,
            Arguments = arguments,
            Results = [.. value, .. copies, .. thrown],
        });

        foreach (var (place, copy) in copiedOut.Zip(copies, (place, copy) => (place, copy)))
        {
            Code target = place is DeclarationExpressionSyntax { Designation: SingleVariableDesignationSyntax name }
                ? Code.Of($"{new Declare(variables.DeclaredBy(name)!)}")
                : variables.Find(place) is { } local ? Code.Of($"{new Store(local)}") : rewrites.CodeOf(place);
            if (!IsDiscard(place))
            {
                builder.Emit($"{target} = {copy};");
            }
        }

        thrown.ForEach(error => builder.Emit($"if ({error} is not null) throw {method.Prefix}c.Rethrow({error});", at));
        return value is [var result] ? Code.Of($"{result}") : Nothing;
    }

    private void CheckCallee(IMethodSymbol callee, SyntaxNode at)
    {
        var definition = callee.OriginalDefinition;
        if (!SymbolEqualityComparer.Default.Equals(definition.ContainingAssembly, model.Compilation.Assembly))
        {
            if (definition.ContainingType.GetTypeMembers(MethodIdentity.ClassName(definition)).IsEmpty)
            {
                method.Problems.Report(Refusals.CalleeWithoutCapsules, at, callee.Name, callee.ContainingAssembly.Name);
            }
        }
        else if (!DeclarationCheck.CanHostMembers(definition)
            || !(callee.IsStatic || Persistence.IsPlainBytes(callee.ContainingType))
            || !(callee.ReturnsVoid || Persistence.CanPass(callee.ReturnType))
            || !callee.Parameters.All(parameter => Persistence.CanPass(parameter.Type)))
        {
            method.Problems.ReportedElsewhere();
        }
    }

    /// <summary>Evaluates in the order written, and returns the receiver and arguments in the order declared.</summary>
    private List<Variable> LowerArguments(
        InvocationExpressionSyntax syntax, IInvocationOperation call, List<ExpressionSyntax> copiedOut)
    {
        var written = WrittenArguments(syntax, call);
        var values = new Variable?[written.Count];
        for (int i = 0; i < written.Count; i++)
        {
            var (expression, parameter) = written[i];
            bool isLast = written.Skip(i + 1)
                .All(later => later.Expression is IdentifierNameSyntax or LiteralExpressionSyntax);
            var type = parameter?.Type ?? call.TargetMethod.ContainingType;
            if (expression is MemberBindingExpressionSyntax && expression == syntax.Expression)
            {
                values[i] = builder.Keep(rewrites.Receivers[expression], type, expression);
            }
            else if (parameter is not { RefKind: RefKind.None } && IsPassedByAddress(expression, parameter, type))
            {
                FixPlace(expression);
            }
            else if (builder.Variables.Find(expression) is { IsRefLocal: false } local
                && (isLast || scan.IsStable(local.Symbol!))
                && SymbolEqualityComparer.Default.Equals(local.Type, type))
            {
                values[i] = local;
            }
            else
            {
                values[i] = KeepUnlessKept(Lower(expression), type, expression);
            }
        }

        CheckCopiedOut(written, syntax);
        var byParameter = new SortedDictionary<int, Variable>();
        for (int i = 0; i < written.Count; i++)
        {
            var (expression, parameter) = written[i];
            bool isNew = expression is DeclarationExpressionSyntax || IsDiscard(expression);
            byParameter[parameter?.Ordinal ?? -1] = values[i] ?? builder.Keep(
                isNew ? Code.Of($"default") : rewrites.CodeOf(expression),
                parameter?.Type ?? call.TargetMethod.ContainingType,
                expression);
        }

        if (call.Instance is { IsImplicit: true } and IInstanceReferenceOperation)
        {
            byParameter[-1] = builder.Keep($"this", call.TargetMethod.ContainingType, syntax);
        }

        foreach (var omitted in call.Arguments.Where(argument => argument.ArgumentKind == ArgumentKind.DefaultValue))
        {
            var type = omitted.Parameter!.Type;
            byParameter[omitted.Parameter.Ordinal] = builder.Keep($"{DefaultOf(omitted.Value, type)}", type, syntax);
        }

        copiedOut.AddRange(written
            .Where(argument => argument.Parameter is { } parameter && Persistence.IsCopiedOut(parameter))
            .OrderBy(argument => argument.Parameter!.Ordinal)
            .Select(argument => Unwrap(argument.Expression)));
        return [.. byParameter.Values];
    }

    private bool IsPassedByAddress(ExpressionSyntax argument, IParameterSymbol? parameter, ITypeSymbol type) =>
        (parameter is not null && Persistence.IsCopiedOut(parameter))
        || (IsVariable(Unwrap(argument)) && SymbolEqualityComparer.Default.Equals(OwnTypeOf(argument), type));

    private static string DefaultOf(IOperation value, ITypeSymbol type) => value switch
    {
        { ConstantValue: { HasValue: true, Value: var constant } } => Names.Constant(constant, type),
        IConversionOperation conversion => DefaultOf(conversion.Operand, type),
        _ => Names.Constant(null, type),
    };

    /// <summary>The receiver of an instance method has no parameter. After ?. its binding stands for it.</summary>
    private static List<(ExpressionSyntax Expression, IParameterSymbol? Parameter)> WrittenArguments(
        InvocationExpressionSyntax syntax, IInvocationOperation call)
    {
        var (parameters, arguments) = (call.TargetMethod.Parameters, syntax.ArgumentList.Arguments);
        var written = new List<(ExpressionSyntax, IParameterSymbol?)>();
        int skipped = call.Arguments.Count(argument => argument.ArgumentKind == ArgumentKind.Explicit) > arguments.Count
            ? 1
            : 0;
        if ((skipped > 0 || !call.TargetMethod.IsStatic) && syntax.Expression is not SimpleNameSyntax)
        {
            var receiver = (syntax.Expression as MemberAccessExpressionSyntax)?.Expression ?? syntax.Expression;
            written.Add((receiver, skipped > 0 ? parameters[0] : null));
        }

        written.AddRange(arguments.Select((argument, i) => (argument.Expression, (IParameterSymbol?)(
            argument.NameColon is { Name.Identifier.ValueText: var name }
                ? parameters.First(parameter => parameter.Name == name)
                : parameters[Math.Min(i + skipped, parameters.Length - 1)]))));
        return written;
    }

    private bool IsDiscard(ExpressionSyntax place) =>
        place is DeclarationExpressionSyntax { Designation: DiscardDesignationSyntax }
        || (place is IdentifierNameSyntax { Identifier.Text: "_" }
            && model.GetSymbolInfo(place).Symbol is IDiscardSymbol);
}
