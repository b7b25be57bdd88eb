using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests;

public sealed class ChangedCodeTests : FileTest
{
    // The first run stops in Stop, under Left, before Right has started.
    private const string Source = """
        using System;
        using Ppm;

        public struct Point { public int X; public int Y; }
        public struct Shape { public Point Corner; }
        public struct Sum { public long Low; public long High; }
        public struct Weight { public int Grams; }
        public struct Box { public PArray<Weight> Weights; }

        public static partial class App
        {
            static bool stops;

            public static long Run(Machine machine, bool stop)
            {
                stops = stop;
                var shapes = machine.GetOrCreateArray<Shape>("shapes", 1);
                return machine.RunOnce("sum", SumCall()).Low + machine.Run(RootCall(default(Box))) + shapes.Length;
            }

            [Persistent] static Sum Sum() => new Sum { Low = 1000 };

            [Persistent]
            static long Root(Box box)
            {
                long before = Before();
                var (a, b) = Fork.Join(() => Left(10), () => { /* right */ return Right(10) + 10; });
                return before + a + b + After() + box.Weights.Length;
            }

            [Persistent] static long Before() { /* before */ return 1; }

            [Persistent] static long Left(long kept) { /* left */ Stop(); return Helper(kept); }

            [Persistent] static long Right(long value) { /* callee */ return value; }

            [Persistent] static long After() { /* after */ return 100; }

            [Commit] static void Stop() { if (stops) throw new TimeoutException(); }

            static long Helper(long value) => value;
        }
        """;

    private static readonly Lazy<Func<Machine, bool, long>> Original = new(() => CompiledProgram.Of(Source));

    public ChangedCodeTests()
    {
        using var machine = Open(processors: 1);
        Assert.Throws<TimeoutException>(() => Original.Value(machine, true));
    }

    [Theory]
    [InlineData("/* left */", "\n// A comment that moves every line.\n\n", 1132)]
    [InlineData("=> value;", "=> value * 2;", 1142)]
    [InlineData("/* before */", "Capsule.Commit();", 1132)]
    [InlineData("/* callee */", "value++; Capsule.Commit();", 1133)]
    [InlineData("/* after */", "Capsule.Commit();", 1132)]
    [InlineData("static bool stops;", "static bool stops; [Persistent] static void Another() { }", 1132)]
    public void An_edit_that_touches_no_closure_in_use_resumes(string text, string replacement, long result)
    {
        using var machine = Open();
        Assert.Equal(result, Edit(text, replacement)(machine, false));
    }

    [Theory]
    [InlineData("/* left */", "Capsule.Commit();", "App.Left")]
    [InlineData("/* left */ Stop(); return Helper(kept);", "long more = kept; Stop(); return kept + more;", "App.Left")]
    [InlineData("Left(", "Renamed(", "App.Left")]
    [InlineData("/* right */", "Capsule.Commit();", "App.Root")]
    [InlineData("public int Grams;", "public float Grams;", "type Weight")]
    [InlineData("public PArray<Weight> Weights;", "public long Extra; public PArray<Weight> Weights;", "type Box")]
    [InlineData("public int X; public int Y;", "public int Y; public int X;", "type Point")]
    [InlineData("public int X; public int Y;", "public int X; public long Y;", "type Point")]
    [InlineData("public long Low; public long High;", "public long High; public long Low;", "type Sum")]
    public void An_edit_to_a_closure_or_type_in_use_is_refused_by_name(string text, string replacement, string culprit)
    {
        var edited = Edit(text, replacement);
        Assert.Contains(culprit, AssertRefused(machine => edited(machine, false)));

        using var machine = Open();
        Assert.Equal(1132, Original.Value(machine, false));
    }

    private static Func<Machine, bool, long> Edit(string text, string replacement)
    {
        Assert.Contains(text, Source);
        return CompiledProgram.Of(Source.Replace(text, replacement));
    }
}
