using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Ppm.Analysis.Checks;
using Ppm.Generators.Tests.Harness;

namespace Ppm.Generators.Tests;

/// <summary>
/// A case under Refusals is the body of a class. Its header gives its name, the id and some words of the message, and
/// <c>//!</c> marks the line.
/// </summary>
public sealed partial class RefusalTests
{
    private const string Callee = "[Persistent] static int P(int n) => n;";

    private static readonly Dictionary<string, Match> Cases = Directory
        .EnumerateFiles(Path.Combine(AppContext.BaseDirectory, "Refusals"))
        .SelectMany(path => Section().Matches(File.ReadAllText(path)))
        .ToDictionary(section => section.Groups["name"].Value);

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void One_error_stands_at_the_users_line_with_reason_and_remedy(string name)
    {
        var parts = Cases[name].Groups;

        var build = Build.OfMembers(Callee + parts["body"].Value);

        var refusal = Assert.Single(build.Refusals);
        string message = refusal.GetMessage(CultureInfo.InvariantCulture);
        Assert.Equal((parts["id"].Value, DiagnosticSeverity.Error), (refusal.Id, refusal.Severity));
        Assert.Contains("//!", Build.LineOf(refusal), StringComparison.Ordinal);
        Assert.Contains(parts["words"].Value, message, StringComparison.Ordinal);
        Assert.Matches(@"\. [A-Z].*\.$", message);
        Assert.Empty(Build.Errors(build.Output));
    }

    [Fact]
    public void Every_id_has_a_page_where_its_help_link_leads()
    {
        var rules = typeof(Refusals).GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(field => (DiagnosticDescriptor)field.GetValue(null)!);

        Assert.All(rules, rule => Assert.StartsWith(
            $"# {rule.Id}: ",
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", Path.GetFileName(rule.HelpLinkUri)))));
    }

    [Fact]
    public void A_refusal_cannot_be_switched_off()
    {
        var build = Build.OfMembers("\n#pragma warning disable\n[Persistent] static void M(object o) { }");

        Assert.False(Assert.Single(build.Refusals).IsSuppressed);
    }

    [Fact]
    public void The_callers_of_a_refused_method_get_no_error()
    {
        var build = Build.OfMembers("""
            [Persistent] static int Bad(int n) { lock ("") Capsule.Commit(); return n; }
            [Persistent] static int Caller() => Bad(1) + 1;
            static int Host(Machine machine) => machine.Run(BadCall(1)) + machine.Run(CallerCall());
            """);

        Assert.Equal("PPM104", Assert.Single(build.Refusals).Id);
        Assert.Empty(Build.Errors(build.Output));
    }

    [Fact]
    public async Task A_name_that_only_generated_code_has_is_refused()
    {
        var build = Build.OfMembers(Callee + "[Persistent] static string M() => PCall(1).ToString();");

        var found = await build.Output.WithAnalyzers([new UnseenCodeAnalyzer()]).GetAnalyzerDiagnosticsAsync();

        Assert.Equal("PPM118", Assert.Single(found).Id);
    }

    [Fact]
    public void Code_nested_too_deeply_is_refused_before_the_stack_overflows()
    {
        string sum = string.Concat(Enumerable.Repeat(" + n", 5000));
        var input = Build.Compile([Build.Parse(
            $"static partial class Demo {{ {Callee} [Persistent] static int M(int n) => P(n){sum}; }}", "Program.cs")]);
        Build? build = null;

        // A concurrent build could take the method to a thread with a larger stack.
        var compiler = new Thread(
            () => build = new Build(input.WithOptions(input.Options.WithConcurrentBuild(false))), 512 << 10);

        compiler.Start();
        compiler.Join();

        Assert.Contains("too deeply", Assert.Single(build!.Refusals)
            .GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^//# (?<name>.+?) (?<id>PPM\d+) (?<words>.+)(?<body>(\n(?!//#).*)+)", RegexOptions.Multiline)]
    private static partial Regex Section();
}
