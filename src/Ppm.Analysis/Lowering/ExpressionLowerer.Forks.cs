using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Ppm.Analysis.Checks;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

// Each branch of a fork becomes a body of its own, which starts with copies of the variables that it reads.
internal sealed partial class ExpressionLowerer
{
    private Code LowerFork(BoundaryKind kind, InvocationExpressionSyntax syntax, IInvocationOperation call)
    {
        var written = WrittenArguments(syntax, call);
        var bounds = new SortedDictionary<int, Variable>();
        foreach (var (expression, parameter) in written.Where(argument => argument.Parameter!.Type.IsValueType))
        {
            bounds[parameter!.Ordinal] = KeepUnlessKept(Lower(expression), parameter.Type, expression);
        }

        var branches = call.Arguments
            .Where(argument => !argument.Parameter!.Type.IsValueType)
            .OrderBy(argument => argument.Parameter!.Ordinal)
            .Select(argument => LowerBranch(argument.Value, mayBeDirect: kind == BoundaryKind.Join))
            .OfType<Branch>()
            .ToList();
        var results = call.TargetMethod.TypeArguments.Select(type => builder.Variables.Temporary(type, syntax))
            .ToList();
        builder.AddBoundary(
            new(kind, syntax) { Arguments = [.. bounds.Values], Branches = branches, Results = results });
        return results.Count == 0
            ? Nothing
            : Code.Of($"{builder.Keep($"({Code.Join(", ", results)})", call.TargetMethod.ReturnType, syntax)}");
    }

    private Branch? LowerBranch(IOperation argument, bool mayBeDirect)
    {
        var invoke = ((INamedTypeSymbol)argument.Type!).DelegateInvokeMethod!;
        PersistenceCheck.CheckBranchResult(invoke, argument.Syntax.GetLocation(), method.Problems);
        switch ((argument as IDelegateCreationOperation)?.Target)
        {
            case IAnonymousFunctionOperation { Symbol.IsAsync: true } lambda:
                method.Problems.Report(Refusals.Async, lambda.Syntax, "This branch");
                return null;
            case IAnonymousFunctionOperation lambda when mayBeDirect && DirectCall.In(lambda, scan) is { } call:
                scan.Pending.Remove(call.Syntax);
                CheckCallee(call.TargetMethod, call.Syntax);
                return new(null, call.TargetMethod, LowerArguments((InvocationExpressionSyntax)call.Syntax, call, []));
            case IAnonymousFunctionOperation { Syntax: AnonymousFunctionExpressionSyntax syntax } lambda:
                return BranchLowering.Lower(builder, syntax, lambda.Symbol, (_, code) => code.LowerBody(syntax.Body));
            case IMethodReferenceOperation
            {
                Method: { IsStatic: true }
                or { MethodKind: MethodKind.LocalFunction }
            } group
                when group.Method is { IsAsync: false, ReducedFrom: null }
                    && group.Method.Parameters.Length == invoke.Parameters.Length:
                return BranchLowering.Lower(builder, group.Syntax, invoke, (body, code) =>
                    code.SetResult(code.Expressions.CallGroup(group, body.Parameters), group.Syntax));
            default:
                method.Problems.Report(Refusals.BranchNotLambda, argument.Syntax);
                return null;
        }
    }

    private Code CallGroup(IMethodReferenceOperation group, List<Variable> arguments)
    {
        Code call = $"{group.Syntax}({Code.Join(", ", arguments)})";
        return Boundaries.KindOf(group.Method) switch
        {
            BoundaryKind.PersistentCall => Call(group.Method, arguments, [], group.Syntax),
            BoundaryKind.CommitCall => CallBetweenCommits(call, group.Method, group.Syntax),
            _ => Evaluate(call, group.Method, group.Syntax),
        };
    }
}
