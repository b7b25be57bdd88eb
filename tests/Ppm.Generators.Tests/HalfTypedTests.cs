using Microsoft.CodeAnalysis;
using Ppm.Generators.Tests.Harness;

namespace Ppm.Generators.Tests;

public sealed class HalfTypedTests
{
    private static readonly int Edits = Environment.GetEnvironmentVariable("PPM_DEEP") == "1" ? 3000 : 100;

    private const string Whole = """
        using System.Text;
        namespace Jobs;
        public static partial class Demo
        {
            [Persistent]
            public static T Pick<T>(PArray<T> items, int at = 0) where T : unmanaged => items[at];

            [Commit]
            static long Now(out string zone) { zone = "utc"; return 1; }

            [Persistent(AutoCommit = true)]
            public static void Add(PCell<long> cell, ref int times) { cell.Value += times++; }

            [Persistent]
            internal static string Run(PArray<long> items, int times)
            {
                long sum = Now(out var zone);
                foreach (long item in items) { if (item < 0) continue; Add(items.Cell(0), ref times); }
                try { var (a, b) = Fork.Join(() => Pick(items), () => { Capsule.Commit(); return times; }); sum += a + b; }
                catch (Exception e) when (e.Message is { Length: > 0 }) { return $"{Pick(items, at: 1)}"; }
                finally { Fork.For(0, 2, i => items[i] = i); }
                switch (sum) { case 1: goto default; case > 2: break; default: Capsule.Commit(); break; }
                return new StringBuilder(zone).Append(sum).ToString();
            }

            public readonly partial record struct Pair(int Left) { [Persistent] public int Get() => Left; }
        }
        """;

    [Theory]
    [InlineData("[Persistent] static int M() { Capsule.Commit(); return missing; }", "CS0103")]
    [InlineData("[Persistent] static int M() { Capsule.Commit(); }", "CS0161")]
    [InlineData("[Persistent] static int M() { int x; Capsule.Commit(); return x; }", "CS0165")]
    [InlineData("[Persistent] static int M() { var l = new List<int>(); Capsule.Commit(); return l; }", "CS0029")]
    [InlineData("[Persistent] static void M(Missing m) => Capsule.Commit();", "CS0246")]
    [InlineData("[Persistent] static void M() { Fork.For(0, i => { }); }", "CS7036")]
    [InlineData("[Persistent] static void M() { Capsule.Commit(); break; }", "CS0139")]
    [InlineData("[Persistent] static void M() { Capsule.Commit(); goto nowhere; }", "CS0159")]
    [InlineData("[Persistent] static void M() { } [Persistent] static void M() { }", "CS0111")]
    [InlineData("[Persistent] static void M();", "CS0501")]
    [InlineData("[Persistent] void M() { }", "CS0708")]
    [InlineData("[Persistent] static void M<T>(PArray<T> items) { }", "CS8377")]
    [InlineData("[Persistent] static void M<T>() where U : unmanaged { }", "CS0699")]
    [InlineData("[Persistent] static void M(PArray items) { }", "CS0721")]
    [InlineData("struct Hidden; [Persistent] public static void M(Hidden hidden) { }", "CS0051")]
    [InlineData("[Persistent] static void M(int a, int a) { }", "CS0100")]
    [InlineData("[Persistent] static void M(int a = missing) { }", "CS0103")]
    [InlineData("[Persistent] static void M(int a = 1, int b) { }", "CS1737")]
    [InlineData("[Persistent] static void M(int a) { Capsule.Commit(); a b; }", "CS0118")]
    public void The_users_own_error_is_the_only_one(string members, string id)
    {
        var build = Build.OfMembers(members);

        Assert.Empty(build.Refusals);
        Assert.Equal(id, Assert.Single(Build.Errors(build.Output)).Id);
    }

    [Fact]
    public void No_edit_crashes_the_generator_or_adds_an_error_that_is_not_the_users()
    {
        var random = new Random(1);
        var tokens = Build.Parse(Whole, "Whole.cs").GetRoot().DescendantTokens().ToList();
        Assert.NotEmpty(Build.Of(Whole).Emit());

        Assert.All(Enumerable.Range(0, Edits).Select(_ => Edit(random, tokens)), source =>
        {
            var build = Build.Of(source);
            var errors = Build.Errors(build.Output).ToLookup(build.IsInGeneratedCode);

            // The copy of a wrong statement may repeat its error, at the same line.
            var added = errors[true].ExceptBy(errors[false].Select(PlaceOf), PlaceOf)
                .Concat(build.Refusals.Where(refusal => refusal.Id is "PPM117" or "CS8785"));
            Assert.True(!added.Any(), $"{added.FirstOrDefault()}\n{source}");
        });

        static (string, int) PlaceOf(Diagnostic error) =>
            (error.Id, error.Location.GetMappedLineSpan().StartLinePosition.Line);
    }

    // Drops some tokens, the rest of a line or of the file, or puts one token in another's place.
    private static string Edit(Random random, List<SyntaxToken> tokens)
    {
        int first = random.Next(tokens.Count - 4), start = tokens[first].SpanStart;
        return Whole[..start] + random.Next(8) switch
        {
            0 => "",
            1 => Whole[Math.Max(start, Whole.IndexOf('\n', start))..],
            2 or 3 or 4 => Whole[tokens[first + random.Next(3)].Span.End..],
            _ => tokens[random.Next(tokens.Count)].Text + Whole[tokens[first].Span.End..],
        };
    }
}
