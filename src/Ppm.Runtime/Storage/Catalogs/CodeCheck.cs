using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Storage;

/// <summary>
/// Refuses to resume a run with code that would read its closures or data differently. It writes nothing.
/// </summary>
internal static class CodeCheck
{
    /// <param name="memory">The run's memory.</param>
    /// <param name="run">What the run was last worked on with.</param>
    /// <param name="call">The same call in this program.</param>
    /// <param name="isShared">Whether others are running it, and so may come to use any of their methods.</param>
    public static void Require(PersistentMemory memory, RunDescription run, Invocation call, bool isShared)
    {
        Dictionary<long, string> changes = [];
        foreach (var method in run.Methods)
        {
            if (FindChange(method, call.Method.Reachable) is { } found)
            {
                changes[method.Key] = found;
            }
        }

        string? change = changes.Count == 0 ? null
            : isShared ? changes.Values.First()
            : ClosuresInUse.Of(memory).Select(header => changes.GetValueOrDefault(header.Key))
                .FirstOrDefault(text => text is not null);
        if ((change ?? FindResultChange(run.ResultType, call)) is { } reason)
        {
            throw new PpmException(isShared
                ? $"Another process is running {run.Call.Text} with other code: {reason}. Stop it first, or use its program."
                : $"The unfinished run of {run.Call.Text} cannot resume, because the code has changed: {reason}. "
                    + "Resume it with the program that started it, or drop it with Abandon().");
        }
    }

    public static string? FindResultChange(TypeLayout[] stored, Invocation call)
    {
        var current = TypeLayout.Of(call.ResultType);
        return stored.FirstOrDefault()?.Name is var name && name == current[0].Name
            ? TypeLayout.FindChange(stored, current)
            : PrintableText.Escape($"the result of {call.Method.Name} has changed from {name} to {current[0].Name}");
    }

    private static string? FindChange(StoredMethod stored, MethodTable methods)
    {
        string name = PrintableText.Escape(stored.Name);
        if (methods.Find(stored.Key) is { } method)
        {
            return TypeLayout.FindChange(stored.Types, StoredMethod.Of(method).Types) is { } change
                ? $"{change}, and {name} uses it"
                : null;
        }

        return Array.Find(methods.Known, known => known.Name == stored.Name) is not { } namesake
            ? $"the method {name} is gone, has another signature, or is no longer called"
            : $"the boundaries of {name}, or the values that live across them, are different"
                + (TypeLayout.FindChange(stored.Types, StoredMethod.Of(namesake).Types) is { } cause
                    ? $", and {cause}"
                    : "");
    }
}
