using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using Ppm.Generators.Tests.Harness;

namespace Ppm.Generators.Tests;

public sealed partial class SourceLineTests(FileMachine file) : IClassFixture<FileMachine>
{
    // Each line with code that runs ends in a comment.
    private const string Source = """
        public static partial class Demo
        {
            [Persistent]
            public static string Uncaught()
            {
                int n = 1; // start
                for (int i = 0; i < 2; i++) // loop
                {
                    Capsule.Commit(); // commit
                    if (i == 0) // test
                        continue; // skip
                    n += Middle(i); // root
                }
                return ""; // end
            }

            [Persistent]
            public static string Caught()
            {
                try { return "" + Middle(1); } // guarded
                catch (Exception e) { return e.StackTrace!; } // handler
            }

            [Persistent]
            static int Middle(int n)
            {
                var (a, b) = Fork.Join( // fork
                    () => n, // left
                    () => 1 + Inner(n)); // branch
                return a + b; // sum
            }

            [Persistent]
            static int Inner(int n)
            {
                Capsule.Commit(); // first
        #if NEVER
                n = 0;
        #endif
                if (n > 0) // copied
                {
                    n++; // step
                    n = Helper(n); // thrower
                }
                return n; // result
            }

            static int Helper(int n) => throw new InvalidOperationException(); // helper
        }
        """;

    private static readonly string[] Lines = Source.Split('\n');
    private static readonly Lazy<Type> Demo = new(() => Build.Of(Source).Load().GetType("Demo")!);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_exception_shows_its_line_and_the_chain_of_persistent_callers(bool underFaults)
    {
        using var simulator = Case.Faulty(seed: 1);
        var machine = underFaults ? simulator : file.Machine;

        var exception = Assert.Throws<InvalidOperationException>(
            () => machine.Run(new Case(Demo.Value, "Uncaught").Call));
        machine.Abandon();

        Assert.Equal(["helper", "thrower", "branch", "fork", "root"], MarksIn(exception.StackTrace!));
        Assert.Contains("at Demo.Middle(int) in Program.cs", exception.StackTrace, StringComparison.Ordinal);
    }

    [Fact]
    public void A_handler_sees_the_chain_up_to_itself()
    {
        string trace = file.Machine.Run(new Case(Demo.Value, "Caught").Call);

        Assert.Equal(["helper", "thrower", "branch", "fork", "guarded"], MarksIn(trace));
    }

    [Fact]
    public void A_breakpoint_binds_in_the_capsules_on_every_line_with_code_and_nowhere_else()
    {
        using var image = new PEReader(new MemoryStream(Build.Of(Source).Emit()));
        using var symbols = image.ReadEmbeddedPortablePdbDebugDirectoryData(
            image.ReadDebugDirectory().Single(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb));
        var (metadata, pdb) = (image.GetMetadataReader(), symbols.GetMetadataReader());

        var points = metadata.MethodDefinitions
            .Where(method => metadata.GetString(metadata.GetMethodDefinition(method).Name) is [not '<', ..] name
                && name.Contains("__", StringComparison.Ordinal))
            .SelectMany(method => pdb.GetMethodDebugInformation(method).GetSequencePoints())
            .Where(point => !point.IsHidden)
            .ToList();

        Assert.All(points, point => Assert.Equal("Program.cs", pdb.GetString(pdb.GetDocument(point.Document).Name)));
        Assert.Equal(
            Lines.Where(line => line.Contains("//", StringComparison.Ordinal)).SkipLast(1),
            points.Select(point => point.StartLine).Distinct().Order().Select(line => Lines[line - 1]).Where(HasCode));

        static bool HasCode(string line) => line.Trim() is not ("{" or "}");
    }

    private static IEnumerable<string> MarksIn(string trace) =>
        Frame().Matches(trace.Split("--- End of the persistent callers")[0])
            .Select(frame => Lines[int.Parse(frame.Groups[1].ValueSpan, null) - 1].Split("// ")[^1]);

    [GeneratedRegex(@" in Program\.cs:line (\d+)")]
    private static partial Regex Frame();
}
