using Ppm.Generators.Tests.Harness;

namespace Ppm.Generators.Tests;

/// <summary>What a comparison with the plain method cannot show: space, restarts and suspension.</summary>
public sealed class RunTests(FileMachine file) : IClassFixture<FileMachine>
{
    // The file has 16 MiB, and a million closures take at least 32 MB.
    private const string Members = """
        const int Million = 1_000_000;

        [Persistent] public static string MutualTailCalls() => Even(Million) + "";
        [Persistent] static bool Even(int n) => n == 0 || Odd(n - 1);
        [Persistent] static bool Odd(int n) { if (n == 0) return false; else return Even(n - 1); }

        [Persistent] public static string TailCallsOfEveryForm() => Arm(Million, "x").Count + "";
        [Persistent] static (int Count, int _) Arm(int n, string text) => n switch { 0 => (1, 0), _ => Named<byte>(n - 1, text) };
        [Persistent] static (int A, int B) Named<T>(int n, string text) { var result = Section(n, text); return result; }
        [Persistent] static (int, int) Section(int n, string text) { switch (n) { case < 0: return default; default: return checked((Arm(n, text))); } }

        [Persistent] public static string VoidTailCalls() { Down(Million); return "done"; }
        [Persistent] static void Down(int n) { while (n > 0) { if (n % 2 == 0) { Down(n - 1); break; } n--; Down(n); return; } }

        [Persistent]
        public static string Loops()
        {
            string text = "";
            for (int i = 0; i < Million; i++)
            {
                text = Echo(new string('x', i % 50));
                try { Capsule.Commit(); } finally { Fork.Join(() => { }, () => { }); }
            }
            return text.Length + "";
        }
        [Persistent] static string Echo(string text) => text;

        [Persistent] public static string NoTailCall() => Sum(Million) + "";
        [Persistent] static int Sum(int n) => n == 0 ? 0 : 1 + Sum(n - 1);

        public static int Attempts;
        public static string Log = "";
        [Commit] static int Flaky() => Attempts++ == 0 ? throw new IOException("full") : 1;
        [Commit] static void Say(string word) => Log += word;

        [Persistent]
        public static string Suspends()
        {
            Say("before ");
            try { Fork.Join(() => Say("left "), () => Deep()); }
            catch (FormatException) { }
            finally { Say("finally"); }
            return Log;
        }
        [Persistent] static void Deep() { int n = 0; try { Copied(ref n); } finally { Say($"inner{n} "); } }
        [Persistent] static void Copied(ref int n) => n += Flaky();

        [Persistent]
        public static string HandlesACommitThatThrew()
        {
            var marks = PArray.Allocate<long>(256);
            bool failed = false;
            try { Flaky(); }
            catch (IOException) { failed = true; for (int i = 0; i < 256; i += 8) marks[i] = 1; }
            Capsule.Commit();
            return $"{failed == (marks[0] == 1)}";
        }
        """;

    private static readonly Lazy<Type> Demo = new(() => Build.OfMembers(Members).Load().GetType("Demo")!);

    [Theory]
    [InlineData("MutualTailCalls", "True")]
    [InlineData("TailCallsOfEveryForm", "1")]
    [InlineData("VoidTailCalls", "done")]
    [InlineData("Loops", "49")]
    public void A_million_steps_take_constant_space(string name, string result) =>
        Assert.Equal(result, new Case(Demo.Value, name).Run(file.Machine));

    [Fact]
    public void A_million_calls_that_are_not_tail_calls_do_not_fit() =>
        Assert.StartsWith(
            "threw PpmException", new Case(Demo.Value, "NoTailCall").Run(file.Machine), StringComparison.Ordinal);

    [Fact]
    public void An_exception_that_nothing_catches_suspends_the_run_before_any_finally_block()
    {
        var call = new Case(Demo.Value, "Suspends").Call;
        Demo.Value.GetField("Attempts")!.SetValue(null, 0);

        Assert.Equal("full", Assert.Throws<IOException>(() => file.Machine.Run(call)).Message);

        Assert.Equal("before left ", Demo.Value.GetField("Log")!.GetValue(null));
        Assert.Equal("before left inner1 finally", file.Machine.Run(call));
    }

    [Fact]
    public void A_commit_method_that_threw_does_not_run_again_once_its_handler_has_begun() =>
        Assert.All(Enumerable.Range(1, 40), seed =>
        {
            using var machine = Case.Faulty(seed);
            Demo.Value.GetField("Attempts")!.SetValue(null, 0);

            Assert.Equal("True", new Case(Demo.Value, "HandlesACommitThatThrew").Run(machine));
        });
}
