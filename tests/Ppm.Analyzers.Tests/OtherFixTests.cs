using Microsoft.CodeAnalysis.Testing;
using Ppm.Analyzers.Tests.Support;
using Ppm.CodeFixes;

namespace Ppm.Analyzers.Tests;

public class OtherFixTests
{
    [Fact]
    public async Task A_read_CAS_becomes_a_claim_that_exactly_one_racer_wins()
    {
        const string Host = """
                public static object Scenario(Machine machine)
                {
                    var won = machine.CreateArray<bool>(2);
                    machine.Run(ElectCall(machine.CreateCell(0L), won));
                    return won.Count(wins => wins);
                }
            }
            """;
        const string Faulty = """
            public static partial class Test
            {
                [Persistent]
                static void Elect(PCell<long> owner, PArray<bool> won) => Fork.For(0, won.Length, i =>
                {
                    if (owner.ReadRacy() == 0 && [|owner.Cas(0, i + 1)|]) won[i] = true;
                });


            """;
        const string Repaired = """
            public static partial class Test
            {
                [Persistent]
                static void Elect(PCell<long> owner, PArray<bool> won) => Fork.For(0, won.Length, i =>
                {
                    if (owner.ReadRacy() == 0 && ElectClaim(owner, 0, i + 1)) won[i] = true;
                });

                [Persistent]
                private static bool ElectClaim(PCell<long> cell, long expected, long desired)
                {
                    // Right only if no other claimant stores the same value, and the winner's value stays.
                    cell.Cam(expected, desired);
                    Capsule.Commit();
                    return cell.ReadRacy() == desired;
                }


            """;

        await new FixTest<CasResultAnalyzer, CamAndCheckFix>(Faulty + Host, Repaired + Host).RunAsync();

        Scenarios.AssertPasses(Scenarios.Explore(Scenarios.Compile(Repaired + Host)));
    }

    [Fact]
    public Task Claims_share_one_method_with_the_type_parameters_of_their_own()
    {
        const string Faulty = """
            static partial class Test
            {
                [Persistent]
                static bool Either<T>(PCell<T> a, PCell<T> b, T me) where T : unmanaged =>
                    [|a.Cas(default, me)|] || [|b.Cas(default, me)|];
            }
            """;
        const string Repaired = """
            static partial class Test
            {
                [Persistent]
                static bool Either<T>(PCell<T> a, PCell<T> b, T me) where T : unmanaged =>
                    EitherClaim<T>(a, default, me) || EitherClaim<T>(b, default, me);

                [Persistent]
                private static bool EitherClaim<T>(PCell<T> cell, T expected, T desired) where T : unmanaged
                {
                    // Right only if no other claimant stores the same value, and the winner's value stays.
                    cell.Cam(expected, desired);
                    Capsule.Commit();
                    return cell.ReadRacy().Equals(desired);
                }
            }
            """;

        return new FixTest<CasResultAnalyzer, CamAndCheckFix>(Faulty, Repaired).RunAsync();
    }

    [Theory]
    [InlineData("return [|c.Cas(0, 1)|];")]
    [InlineData("int one = 1; return [|c.Cas(0, one)|];")]
    [InlineData("return [|c.Cas(n, n + 1)|];")]
    [InlineData("int old = c.ReadRacy(), next = old + n; return [|c.Cas(old, next)|];")]
    public Task No_claim_is_offered_if_racers_could_store_the_same_value(string body)
    {
        string source = Compiler.InClass("Test", $"[Persistent] static bool M(PCell<int> c, int n) {{ {body} }}");
        return new FixTest<CasResultAnalyzer, CamAndCheckFix>(source, source).RunAsync();
    }

    [Fact]
    public async Task Unrepeatable_calls_move_into_commit_methods()
    {
        const string Host = """
                public static object Scenario(Machine machine)
                {
                    var marks = machine.CreateArray<int>(8);
                    machine.Run(MarkCall(marks, 8));
                    return marks.Sum();
                }
            }
            """;
        const string Faulty = """
            public static partial class Test
            {
                static int calls;

                [Persistent]
                static void Mark(PArray<int> marks, int limit)
                {
                    marks[[|Random.Shared|].Next(limit)] = 1;
                    [|calls|]++;
                    if ([|DateTime.Now|].Year < 0) [|Console.WriteLine($"{limit} marks")|];
                }


            """;
        const string Repaired = """
            public static partial class Test
            {
                static int calls;

                [Persistent]
                static void Mark(PArray<int> marks, int limit)
                {
                    marks[MarkNext(limit)] = 1;
                    MarkCalls();
                    if (MarkNow().Year < 0) MarkWriteLine(limit);
                }

                [Commit]
                private static int MarkNext(int limit) => Random.Shared.Next(limit);

                [Commit]
                private static void MarkCalls() => calls++;

                [Commit]
                private static DateTime MarkNow() => DateTime.Now;

                [Commit]
                private static void MarkWriteLine(int limit) => Console.WriteLine($"{limit} marks");


            """;

        await new FixTest<UnrepeatableCallAnalyzer, MoveIntoCommitFix>(Faulty + Host, Repaired + Host).RunAsync();

        Scenarios.AssertPasses(Scenarios.Explore(Scenarios.Compile(Repaired + Host)));
    }

    [Theory]
    [InlineData("var dice = [|new Random()|]; return dice.Next();")]
    [InlineData("int n = 0; [|Console.WriteLine(n++)|]; return n;")]
    [InlineData("Span<int> s = [1]; int n = [|Random.Shared|].Next(); return s[0] + n;")]
    public Task Nothing_is_moved_if_a_value_could_not_cross_the_boundary(string body)
    {
        string source = Compiler.InClass("Test", $"[Persistent] static int M() {{ {body} }}");
        return new FixTest<UnrepeatableCallAnalyzer, MoveIntoCommitFix>(source, source).RunAsync();
    }

    [Fact]
    public async Task The_type_and_those_around_it_become_partial()
    {
        const string Faulty = """
            public static class Test
            {
                // Inner.
                record struct Steps
                {
                    [Persistent] public static int {|PPM101:One|}() => 1;

                    [Persistent] public static int {|PPM101:Two|}() => One() + One();
                }
            }
            """;
        const string Repaired = """
            public static partial class Test
            {
                // Inner.
                partial record struct Steps
                {
                    [Persistent] public static int One() => 1;

                    [Persistent] public static int Two() => One() + One();
                }
            }
            """;
        const string Host =
            "partial class Test { public static object Scenario(Machine m) => m.Run(Steps.TwoCall()); }";

        await new FixTest<EmptyDiagnosticAnalyzer, MakePartialFix>(Faulty, Repaired)
        {
            NumberOfIncrementalIterations = 1,
        }
            .RunAsync();

        Scenarios.AssertPasses(Scenarios.Explore(Scenarios.Compile(Repaired + Host)));
    }
}
