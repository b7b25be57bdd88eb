namespace Ppm.Analyzers.Tests.Support;

/// <summary>
/// Writes small random programs over two arrays, with loops, branches, commits, forks, aliases, spans and calls. No
/// index leaves its array, for arrays of <see cref="Length"/> elements, n from 1 to 4 and k from 0 to 3.
/// </summary>
internal sealed class ProgramWriter(int seed)
{
    public const int Length = 40;
    private const string Parameters = "(PArray<int> a, PArray<int> b, long n, long k)";
    private readonly Random dice = new(seed);
    private int names;

    /// <summary>The members of a class, with <c>Start(machine, a, b, n, k)</c> to run them.</summary>
    public string Members(bool autoCommit)
    {
        string mark = autoCommit ? "[Persistent(AutoCommit = true)]" : "[Persistent]";
        var scope = new Scope(["a", "b"], [], IsPersistent: true, Depth: 1, MayCall: false);
        string main = Body(scope with { Depth = 3, MayCall = true });

        // A method that nobody calls could be reported, and yet show nothing.
        string callee = main.Contains("Callee", StringComparison.Ordinal) ? Body(scope) : "{ }";
        return $$"""
            static void Helper{{Parameters}} {{Body(scope with { IsPersistent = false })}}
            {{mark}} static void Callee{{Parameters}} {{callee}}
            {{mark}} static void Root{{Parameters}} {{main}}
            public static void Start(Machine m, PArray<int> a, PArray<int> b, long n, long k) => m.Run(RootCall(a, b, n, k));
            """;
    }

    private string Body(Scope scope)
    {
        string sum = $"t{names++}";
        return $"{{ int {sum} = 0; {Block(scope with { Sum = sum })} }}";
    }

    private string Block(Scope scope) =>
        string.Join(' ', Enumerable.Range(0, dice.Next(1, 4)).Select(_ => Statement(scope)));

    private string Statement(Scope scope)
    {
        var inner = scope with { Depth = scope.Depth - 1 };
        var branch = inner with { IsInFork = true };
        string name = $"v{names++}";
        var looped = inner with { Counters = [.. scope.Counters, name] };

        // A callee may be given a slice, and slices it again.
        int sliceLength = scope.MayCall ? 32 : 28;
        return (dice.Next(scope.Depth > 0 ? 22 : 11), scope) switch
        {
            (0 or 1, _) => $"{scope.Sum} += {Element(scope)};",
            (2, _) => $"{Element(scope)} = {Element(scope)} + 1;",
            (3, _) => Pick(
                $"{Span(scope)}.Write().Fill({scope.Sum});",
                $"{Span(scope)}.Read().CopyTo({Span(scope)}.Write());",
                $"{{ ref int {name} = ref {Array(scope)}.Write()[(int)({Index(scope)})]; {name} = {scope.Sum}; }}",
                $"foreach (int {name} in {Span(scope)}) {scope.Sum} += {name};"),
            (4 or 5, { IsPersistent: true }) => "Capsule.Commit();",
            (6, { MayCall: true }) =>
                $"{Pick("Helper", "Callee")}({Array(scope)}, {Array(scope)}, n, {Pick("k", "0", "1")});",
            (7, { IsInFork: false }) => "(a, b) = (b, a);",
            (8, _) => $"{{ {Keep(scope, name)} }}",
            (11 or 12, _) => $"for (long {name} = 0; {name} < n; {name}++) {{ {Block(looped)} }}",
            (13, _) =>
                $"for (long {name} = n; {name} > 0; {name}--) {{ if ({Test(looped)}) {Pick("break", "continue")}; {Block(looped)} }}",
            (14, _) => $"if ({Test(scope)}) {{ {Block(inner)} }}",
            (15, _) => $"if ({Test(scope)}) {{ {Block(inner)} }} else {{ {Block(inner)} }}",
            (16, _) =>
                $"{{ var {name} = {Pick("a", "b")}.Slice({dice.Next(4)}, {sliceLength}); {Block(inner with { Arrays = [.. scope.Arrays, name] })} }}",
            (17, _) =>
                $"try {{ {Block(inner)} {scope.Sum} += 1 / (int)k; {Block(inner)} }} catch (DivideByZeroException) {{ {Block(inner)} }}",
            (18, { IsPersistent: true }) => $"Fork.Join(() => {Body(branch)}, () => {Body(branch)});",
            (19 or 20, { IsPersistent: true }) => $"Fork.For(0, n, {name} => {Body(looped with { IsInFork = true })});",
            (21, _) =>
                $"{{ long {name} = 0; foreach (int x{name} in {Span(scope)}) if (x{name} > 3) {Array(scope)}[{name}++] = 1; {Block(looped)} }}",
            _ => $"{Element(scope)} = {scope.Sum} + {dice.Next(9)};",
        };
    }

    /// <summary>A write, and an update of the same element that may or may not be covered by it.</summary>
    private string Keep(Scope scope, string name)
    {
        string element = Element(scope), test = Test(scope);
        string first = Pick($"{element} = 1;", $"if ({test}) {element} = 1;");
        return $"{first} {Statement(scope with { Depth = 0 })} if ({Pick(test, "true")}) {{ int {name} = {element}; {element} = {name} + 1; }}";
    }

    private string Test(Scope scope) =>
        Pick("k > 1", "k == 0", "n == k", $"{Element(scope)} > 3", $"{Counter(scope)} == 0", $"{Counter(scope)} % 2 == 1");

    private string Element(Scope scope) => $"{Array(scope)}[{Index(scope)}]";

    private string Span(Scope scope) => $"{Array(scope)}.Slice({Index(scope)}, 2)";

    private string Array(Scope scope) => Pick(scope.Arrays);

    private string Counter(Scope scope) => scope.Counters.Length > 0 ? Pick(scope.Counters) : Pick("0", "1", "2", "k");

    private string Index(Scope scope) => Counter(scope) is var i && dice.Next(2) == 0 ? i : Pick(
        $"{i} + 1", $"2 * {i}", $"2 * {i} + 1", $"4 - {i}", $"{i} + n", $"{i} / 2", $"{i} * n + {Counter(scope)}",
        $"{dice.Next(4)}", $"{scope.Sum} & 3", $"k == 0 ? 0 : {i} {Pick("/", "%")} k", $"4 + {i} / (k - 4)");

    private string Pick(params string[] choices) => choices[dice.Next(choices.Length)];

    private sealed record Scope(string[] Arrays, string[] Counters, bool IsPersistent, int Depth, bool MayCall)
    {
        public string Sum { get; init; } = "";

        public bool IsInFork { get; init; }
    }
}
