using System.Text.RegularExpressions;
using Ppm.Analyzers.Tests.Support;
using Ppm.CodeFixes;

namespace Ppm.Analyzers.Tests;

public partial class SplitWithCommitFixTests
{
    [Fact]
    public Task Updates_become_a_load_a_commit_and_a_store() => Repairs(
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            // One more.
            [|a[0] = a[0] + 1|];
            [|b[a[1]]++|]; // And a tally.
            for (long i = 0; i < a.Length; i++)
                [|a[i] *= b[i] + 2|];
        }
        """,
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            // One more.
            int value = a[0] + 1;
            Capsule.Commit();
            a[0] = value;
            long index = a[1];
            byte value2 = b[index];
            value2++;
            Capsule.Commit();
            b[index] = value2; // And a tally.
            for (long i = 0; i < a.Length; i++)
            {
                int value3 = a[i] * (b[i] + 2);
                Capsule.Commit();
                a[i] = value3;
            }
        }
        """);

    [Fact]
    public Task One_commit_serves_both_stores_of_a_swap() => Repairs(
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            int x = a[0], y = a[1];
            [|a[0] = y|];
            [|a[1] = x|];
        }
        """,
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            int x = a[0], y = a[1];
            Capsule.Commit();
            a[0] = y;
            a[1] = x;
        }
        """,
        rounds: 1);

    [Fact]
    public Task Expression_bodies_become_blocks() => Repairs(
        """
        [Persistent]
        static void Swap(PArray<int> a) => [|(a[0], a[1]) = (a[1], a[0])|];

        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            Swap(a);
            Fork.For(0, a.Length, i => [|a.Set(i, a[i] * 2)|]);
        }
        """,
        """
        [Persistent]
        static void Swap(PArray<int> a)
        {
            (int, int) value = (a[1], a[0]);
            Capsule.Commit();
            (a[0], a[1]) = value;
        }

        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            Swap(a);
            Fork.For(0, a.Length, i =>
            {
                int value = a[i] * 2;
                Capsule.Commit();
                a.Set(i, value);
            });
        }
        """);

    [Fact]
    public Task A_commit_goes_before_a_loop_or_a_span_and_protects_what_it_exposes() => Repairs(
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            b[0] = 1;
            int first = a[0] + 1;
            var all = a.Write();
            for (int i = 0; i < all.Length; i++) [|all[i] = first|];
            b[0] = (byte)(b[0] + 1);
        }
        """,
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            b[0] = 1;
            int first = a[0] + 1;
            Capsule.Commit();
            var all = a.Write();
            for (int i = 0; i < all.Length; i++) all[i] = first;
            byte value = (byte)(b[0] + 1);
            Capsule.Commit();
            b[0] = value;
        }
        """);

    [Fact]
    public Task An_index_with_a_side_effect_is_evaluated_once() => Repairs(
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            long at = 0;
            while (at < 3)
            {
                [|a[at++] += (int)at|];
            }
        }
        """,
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            long at = 0;
            while (at < 3)
            {
                long index = at++;
                int value = a[index] + (int)at;
                Capsule.Commit();
                a[index] = value;
            }
        }
        """);

    [Fact]
    public Task A_store_inside_an_expression_is_left_to_AutoCommit() => Repairs(
        """
        [Persistent]
        static void M(PArray<int> a, PArray<byte> b)
        {
            while ([|a[1]--|] > 0) b[0] = 1;
        }
        """,
        """
        [Persistent(AutoCommit = true)]
        static void M(PArray<int> a, PArray<byte> b)
        {
            while (a[1]-- > 0) b[0] = 1;
        }
        """);

    [Theory]
    [InlineData("[Persistent] static void M(PArray<int> a) => [|a.Write().Sort()|];")]
    [InlineData("[Persistent] static void M(PArray<int> a) { var s = a.Write(); [|s[0]++|]; }")]
    [InlineData("[Commit] static void M(PArray<int> a) => [|a[0]++|];")]
    public Task Nothing_is_offered_where_no_commit_can_stand(string method) =>
        new FixTest<WriteAfterReadAnalyzer, SplitWithCommitFix>(
            Compiler.InClass("Test", method), Compiler.InClass("Test", method))
            .RunAsync();

    /// <summary>
    /// The fault is real, and the repaired code passes the explorer and computes what the plain code did.
    /// </summary>
    private static async Task Repairs(string faulty, string repaired, int? rounds = null)
    {
        await new FixTest<WriteAfterReadAnalyzer, SplitWithCommitFix>(Program(faulty), Program(repaired))
        {
            NumberOfIncrementalIterations = rounds,
        }.RunAsync();

        var (before, after) =
            (Scenarios.Compile(Markup().Replace(Program(faulty), "")), Scenarios.Compile(Program(repaired)));
        Assert.False(Scenarios.Explore(before).Passed);
        Scenarios.AssertPasses(Scenarios.Explore(after));
        Assert.Equal(WithoutFaults(before), WithoutFaults(after));
    }

    private static object WithoutFaults(Func<Machine, object> scenario)
    {
        using var machine = Machine.Simulate(new SimulationOptions { Checks = CheckLevel.None });
        return scenario(machine);
    }

    private static string Program(string methods) => $$"""
        public static partial class Test
        {
            {{methods.ReplaceLineEndings("\n    ").Replace("\n    \n", "\n\n", StringComparison.Ordinal)}}

            public static object Scenario(Machine machine)
            {
                var (a, b) = (machine.CreateArray<int>([3, 2, 1]), machine.CreateArray<byte>([4, 5, 6]));
                machine.Run(MCall(a, b));
                return string.Join(' ', a) + " " + string.Join(' ', b);
            }
        }
        """;

    [GeneratedRegex(@"\[\||\|\]")]
    private static partial Regex Markup();
}
