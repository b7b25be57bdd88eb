namespace Ppm.Tests;

/// <summary>The process that the kill tests kill. It runs one job again and again, and checks every result.</summary>
internal static class KilledChild
{
    public const string Right = "right";
    public const string RightAfterKill = "right after a kill";

    public static void Main(string[] arguments)
    {
        var (name, path) = (arguments[0], arguments[1]);
        using var machine = Machine.Open(path, new MachineOptions { Processors = 2, Durability = Durability.Process });
        var job = Job.Create(name, machine, name switch
        {
            "Ram" or "ExternalMemory" or "IdealCache" => 3000,
            "Multiply" => 300 * 300,
            _ => 500_000,
        });
        var expected = machine.GetOrCreateArray<long>(
            "expected", job.Output.Length, array => job.Expected().ToArray().CopyTo(array.Write()));
        var isRunning = machine.GetOrCreateArray<bool>("is running", 1);

        // The limit ends a child whose parent has died.
        var clock = System.Diagnostics.Stopwatch.StartNew();
        for (bool isFirst = true; clock.Elapsed.TotalMinutes < 2; isFirst = false)
        {
            bool wasKilled = isRunning[0];
            if (!wasKilled)
            {
                job.Reset();
            }

            isRunning[0] = true;
            job.Run();
            isRunning[0] = false;
            if (!job.Output.Read().SequenceEqual(expected.Read()))
            {
                Console.WriteLine("wrong");
                return;
            }

            if (isFirst)
            {
                Console.WriteLine(wasKilled && machine.LastRun.HardFaults > 0 ? RightAfterKill : Right);
            }
        }
    }
}
