using BenchmarkDotNet.Attributes;
using Microsoft.Data.Sqlite;

namespace Ppm.Benchmarks.Capsules;

/// <summary>The time of one commit in a loop, beside other ways to record a step.</summary>
[BenchmarkCategory("Targets")]
[MemoryDiagnoser(displayGenColumns: false)]
public partial class CommitBenchmarks : AlternatingBenchmarks
{
    private const int Steps = 10_000_000;
    private const int RowUpdates = 2_000;
    private const long Sum = (long)Steps * (Steps - 1) / 2;

    private TemporaryMachine file = null!;
    private DirectoryInfo folder = null!;
    private SqliteConnection database = null!;
    private SqliteCommand update = null!;
    private long word;

    [GlobalSetup(Target = nameof(Commit))]
    public void Open() => file = new();

    [GlobalSetup(Target = nameof(CommitWithPower))]
    public void OpenWithPower() => file = new(Durability.Power);

    [GlobalCleanup(Targets = [nameof(Commit), nameof(CommitWithPower)])]
    public void Close() => file.Dispose();

    [GlobalSetup(Target = nameof(SqliteUpdate))]
    public void OpenDatabase()
    {
        folder = Directory.CreateTempSubdirectory();
        database = new($"Data Source={Path.Join(folder.FullName, "steps.db")};Pooling=False");
        database.Open();
        update = database.CreateCommand();
        update.CommandText = """
            PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF;
            CREATE TABLE job (id INTEGER PRIMARY KEY, step INTEGER); INSERT INTO job VALUES (1, 0)
            """;
        update.ExecuteNonQuery();
        update.CommandText = "UPDATE job SET step = step + 1 WHERE id = 1";
        update.Prepare();
    }

    [GlobalCleanup(Target = nameof(SqliteUpdate))]
    public void CloseDatabase()
    {
        update.Dispose();
        database.Dispose();
        folder.Delete(recursive: true);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Steps)]
    public void Cas()
    {
        word = 0;
        for (long step = 0; step < Steps; step++)
        {
            Interlocked.CompareExchange(ref word, step + 1, step);
        }

        Check.That(word == Steps, "a CAS failed");
    }

    [Benchmark(OperationsPerInvoke = RowUpdates)]
    public void SqliteUpdate()
    {
        for (int step = 0; step < RowUpdates; step++)
        {
            Check.That(update.ExecuteNonQuery() == 1, "no row was updated");
        }
    }

    [Benchmark(OperationsPerInvoke = Steps)]
    [Target(nameof(Cas), 1)]
    [Target(nameof(SqliteUpdate), 2500)]
    public void Commit()
    {
        Check.That(file.Machine.Run(SumUpToCall(Steps)) == Sum, "the sum");
        Check.That(file.Machine.LastRun.Capsules >= Steps, "a boundary is missing");
    }

    [Benchmark(OperationsPerInvoke = Steps)]
    [Target(nameof(Commit))]
    public void CommitWithPower() => Commit();

    [Persistent]
    private static long SumUpTo(long steps)
    {
        long sum = 0;
        for (long step = 0; step < steps; step++)
        {
            sum += step;
            Capsule.Commit();
        }

        return sum;
    }
}
