using Ppm;
using Spectre.Console;

namespace SortLines;

internal enum Stage
{
    Reading,
    Splitting,
    Sorting,
    Joining,
    Writing,
}

/// <summary>One bar for all stages, on standard error. Where that is no terminal, only messages are written.</summary>
internal sealed class ProgressBar(IAnsiConsole? terminal, ProgressTask? task) : IProgress<RunReport>
{
    // Where each stage starts, roughly by its share of the time.
    private static readonly double[] Starts = [0, 10, 20, 70, 85, 100];

    private Stage stage;

    public static void Show(Action<ProgressBar> work)
    {
        if (Console.IsErrorRedirected)
        {
            work(new(null, null));
            return;
        }

        var terminal = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
        terminal.Progress()
            .Columns(new SpinnerColumn(), new ProgressBarColumn(), new ElapsedTimeColumn(), new TaskDescriptionColumn())
            .Start(display =>
            {
                var task = display.AddTask("Opening");
                work(new(terminal, task));
                (task.Description, task.Value) = ("Sorted", task.MaxValue);
            });
    }

    public void Begin(Stage next)
    {
        stage = next;
        task?.Description = next.ToString();
        Advance(0);
    }

    /// <param name="fraction">How much of the current stage is done.</param>
    public void Advance(double fraction) =>
        task?.Value = double.Lerp(Starts[(int)stage], Starts[(int)stage + 1], fraction);

    /// <summary>A run does not know how many capsules are to come, so the count shows beside the bar.</summary>
    public void Report(RunReport value) => task?.Description = $"{stage} ({value.Capsules:N0} capsules)";

    public void Say(string message)
    {
        if (terminal is null)
        {
            Console.Error.WriteLine(message);
        }
        else
        {
            terminal.WriteLine(message);
        }
    }
}
