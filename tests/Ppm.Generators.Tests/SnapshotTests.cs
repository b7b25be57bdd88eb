using Ppm.Generators.Tests.Harness;

namespace Ppm.Generators.Tests;

/// <summary>Each file under Snapshots holds a small program, and then what is generated for it.</summary>
public sealed class SnapshotTests
{
    [Fact]
    public Task Loop() => Check("""
        [Persistent]
        public static void Count(PCell<long> counter, int times)
        {
            for (int i = 0; i < times; i++)
            {
                long old = counter.Value;
                Capsule.Commit();
                counter.Value = old + 1;
            }
        }
        """);

    [Fact]
    public Task Join() => Check("""
        [Persistent]
        public static long Fib(int n)
        {
            if (n < 2) return n;
            var (a, b) = Fork.Join(() => Fib(n - 1), () => Fib(n - 2));
            return a + b;
        }
        """);

    [Fact]
    public Task ParallelLoop() => Check("""
        [Persistent]
        public static void Fill<T>(PArray<T> items, T value) where T : unmanaged =>
            Fork.For(0, items.Length, i => items[i] = value);
        """);

    [Fact]
    public Task TailCall() => Check("""
        [Persistent]
        public static long Gcd(long a, long b) => b == 0 ? a : Gcd(b, a % b);
        """);

    [Fact]
    public Task CommitCall() => Check("""
        [Persistent]
        public static string Stamp(string label, int dead) => $"{label} {dead * 2}: {Now()}";

        [Commit]
        static long Now() => DateTime.UtcNow.Ticks;
        """);

    [Fact]
    public Task Catch() => Check("""
        [Persistent]
        public static int Retry(int n)
        {
            try { return n == 0 ? throw new IOException() : Retry(n - 1); }
            catch (IOException) when (n > 1) { return n; }
        }
        """);

    private static Task Check(string members)
    {
        string source = $"public static partial class Demo\n{{\n    {members.ReplaceLineEndings("\n    ")}\n}}\n";
        var build = Build.Of(source.Replace("    \n", "\n", StringComparison.Ordinal));
        build.Emit();
        return Verify($"{build.Input.SyntaxTrees.Last()}\n{Assert.Single(build.Files).SourceText}")
            .UseDirectory("Snapshots");
    }
}
