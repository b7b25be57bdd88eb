using System.Runtime.CompilerServices;
using System.Text;
using Ppm.CompilerServices;

namespace Ppm.Capsules;

/// <summary>Adds the persistent callers, which are on no thread's stack, to an exception's stack trace.</summary>
internal sealed class CallerTrace
{
    private const int MaxCallers = 100;

    private static readonly ConditionalWeakTable<Exception, CallerTrace> Traces = [];

    // A restarted search passes a closure again.
    private readonly HashSet<(long Closure, long Key, int State)> passed = [];
    private readonly StringBuilder lines = new();

    public static void Add(Exception exception, long closure, PersistentMethod method, int state)
    {
        var trace = Traces.GetValue(exception, Start);
        lock (trace.lines)
        {
            if (trace.passed.Count <= MaxCallers && method.LineOf(state) is > 0 and var line
                && trace.passed.Add((closure, method.Key, state)))
            {
                trace.lines.AppendLine(
                    trace.passed.Count > MaxCallers ? "   ..." : $"   at {method.Name} in {method.File}:line {line}");
                ExceptionFields.EarlierTrace(exception) =
                    $"{trace.lines}--- End of the persistent callers ---{Environment.NewLine}";
            }
        }
    }

    private static CallerTrace Start(Exception exception)
    {
        var trace = new CallerTrace();
        var frames = (exception.StackTrace ?? "").Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
        foreach (string frame in frames.TakeWhile(
            frame => !frame.Contains($".Run({nameof(CapsuleContext)} ", StringComparison.Ordinal)))
        {
            if (!frame.Contains(" Ppm.Scheduling.", StringComparison.Ordinal))
            {
                trace.lines.AppendLine(frame);
            }
        }

        return trace;
    }
}
